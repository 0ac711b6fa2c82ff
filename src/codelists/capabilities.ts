/** Finding capabilities by code, by branch, or by everyday words. */
import { closest, distance } from 'fastest-levenshtein';
import { Refusal } from '../refusal.js';
import { branchesOf, CAPABILITY_BRANCHES } from '../standard/codes/capability-branches.js';
import { CAPABILITIES } from '../standard/codes/capabilities.js';
import { fold, quote } from '../standard/text.js';
import { EVERYDAY_WORDS } from './everyday-words.js';

export interface Capability {
  /** A code such as `techn.SI.02`, or a branch such as `techn.SI`. */
  code: string;
  label: string;
  /** The labels of the branches above it. */
  above: string[];
  /** The codes that it stands for: itself, or all in the branch. */
  codes: string[];
}

const ALL: Capability[] = Object.entries({ ...CAPABILITY_BRANCHES, ...CAPABILITIES }).map(
  ([code, label]) => ({
    code,
    label,
    above: branchesOf(code).map((branch) => CAPABILITY_BRANCHES[branch] ?? branch),
    codes: Object.keys(CAPABILITIES).filter((other) => other === code || other.startsWith(`${code}.`)),
  }),
);

const BY_CODE = new Map(ALL.map((entry) => [entry.code.toLowerCase(), entry]));

export function capabilityCoded(code: string): Capability | undefined {
  return BY_CODE.get(code.trim().toLowerCase());
}

const wordsIn = (text: string): string[] =>
  fold(text)
    .split(/[^a-z0-9]+/)
    .filter(Boolean);

/** `pumpen` and `pumpe` to `pump`; a short word stays as it is. */
const stem = (word: string): string => word.replace(/(?<=.{4})(?:en|e|n|s)$/, '');

const SEARCHED = ALL.map((entry) => ({
  entry,
  own: wordsIn(entry.label),
  everyday: Object.entries(EVERYDAY_WORDS).flatMap(([words, codes]) =>
    codes.includes(entry.code) ? wordsIn(words) : [],
  ),
}));

/** 0 for no match. German joins words, so a longer word may stand anywhere in one; `Eis` must begin it. */
function score(word: string, { own, everyday }: (typeof SEARCHED)[number], known = false): number {
  const root = stem(word);
  if (everyday.some((other) => stem(other) === root)) return 3;
  if (own.some((other) => other.startsWith(word) || (word.length > 4 && other.includes(word)))) return 2;
  return own.some((other) => other.startsWith(root) || (!known && word.length > 4 && other.includes(root)))
    ? 1
    : 0;
}

/** Best first; a branch before its codes. */
export function findCapabilities(text: string): Capability[] {
  const words = wordsIn(text);
  if (words.length === 0) return ALL;
  const typed = text.trim().toLowerCase();
  // A word that we know as a whole is not also looked for in the middle of others: `Essen` in `Bewässerung`.
  const known = words.map((word) => SEARCHED.some((candidate) => score(word, candidate) === 3));
  return SEARCHED.map((candidate) => {
    const scores = words.map((word, index) => score(word, candidate, known[index]));
    const byCode = `${candidate.entry.code}.`
      .toLowerCase()
      .startsWith(typed.includes('.') ? typed : `${typed}.`);
    return {
      entry: candidate.entry,
      rank: byCode ? 100 : scores.includes(0) ? 0 : scores.reduce((sum, one) => sum + one),
    };
  })
    .filter(({ rank }) => rank > 0)
    .sort((a, b) => b.rank - a.rank)
    .map(({ entry }) => entry);
}

/** One thing that a search asks for. A record meets it with any of the codes. */
export interface Wanted {
  label: string;
  codes: string[];
}

export function requireCapability(text: string): Wanted {
  const exact = capabilityCoded(text);
  if (exact) return { label: exact.label, codes: exact.codes };
  const likeCode = /^\s*[a-z]+(\.\w*)+\s*$/i.test(text);
  const codes =
    likeCode || wordsIn(text).length === 0
      ? []
      : [...new Set(findCapabilities(text).flatMap((found) => found.codes))];
  if (codes.length > 0) return { label: text.trim(), codes };

  const words = [...new Set(SEARCHED.flatMap(({ own, everyday }) => [...own, ...everyday]))];
  const similar = closest(fold(text), words);
  const byWord =
    distance(fold(text), similar) <= Math.min(2, text.length / 4) ? findCapabilities(similar)[0] : undefined;
  const nearest = likeCode
    ? capabilityCoded(closest(text.trim().toLowerCase(), [...BY_CODE.keys()]))
    : byWord;
  const what = likeCode
    ? `Den Code ${quote(text)} gibt es im Fähigkeitenkatalog nicht.`
    : `Zu ${quote(text)} kennt der Fähigkeitenkatalog nichts.`;
  const advice = nearest
    ? `Meinten Sie ${nearest.code} (${nearest.label})?`
    : 'Versuchen Sie ein anderes Wort, oder suchen Sie nach Art oder Text.';
  throw new Refusal('invalid', 'CAPABILITY_UNKNOWN', `${what} ${advice}`, { suggestion: nearest?.code });
}
