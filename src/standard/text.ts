/** What XML and the standard's string types do to text. */

// eslint-disable-next-line no-control-regex -- these are the characters that XML 1.0 cannot carry
const NOT_IN_XML = /[\u0000-\u0008\u000B\u000C\u000E-\u001F\uFFFE\uFFFF]/g;
const NEEDS_COLLAPSING = /[\t\n\r]|^ | $| {2}/;

/** XML Schema's `whiteSpace="collapse"`. Unlike `trim`, it leaves a no-break space alone. */
export function collapse(text: string): string {
  return NEEDS_COLLAPSING.test(text) ? text.replace(/[ \t\n\r]+/g, ' ').replace(/^ | $/g, '') : text;
}

/** Typed or pasted text as a message can carry it: control characters become blanks, then collapse. */
export function cleanText(text: string): string {
  if (!/[^ -\uD7FF]|^ | $| {2}/.test(text)) return text;
  return collapse(text.toWellFormed().replace(NOT_IN_XML, ' '));
}

/** As XML Schema counts: an emoji is one character, though it has a length of two. */
export function characterCount(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1) count++;
  return count;
}

/** Cuts text to at most `limit` characters, the last of them an ellipsis. */
export function shorten(text: string, limit: number): string {
  if (text.length <= limit) return text;
  return `${text.slice(0, limit - 1).replace(/[\uD800-\uDBFF]$/, '')}…`;
}

/** A value in German quotation marks, short enough for a sentence. */
export function quote(text: string): string {
  return `„${shorten(cleanText(text), 80)}“`;
}

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

export function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ESCAPES[character] ?? character);
}

/** The attributes that have a value, each with a blank before it. */
export function xmlAttributes(values: Record<string, string | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escapeXml(value)}"`))
    .join('');
}

const SPELT_OUT: Record<string, string> = { ä: 'ae', ö: 'oe', ü: 'ue', ß: 'ss' };

/** For matching words: lower case, and `ü` the same as `ue`. */
export function fold(text: string): string {
  const speltOut = (composed: string): string =>
    composed.toLowerCase().replace(/[äöüß]/g, (letter) => SPELT_OUT[letter] ?? letter);
  if (!/[^ -~äöüÄÖÜß]/.test(text)) return speltOut(text);
  return speltOut(text.normalize('NFC')).normalize('NFD').replace(/\p{M}/gu, '');
}

/** `1 Datensatz`, `1.200 Datensätze`. */
export function counted(count: number, singular: string, plural: string): string {
  return `${count.toLocaleString('de-DE')} ${count === 1 ? singular : plural}`;
}

/** For matching headers: without case, spaces and punctuation. */
export function squash(text: string): string {
  return fold(text).replace(/[^a-z0-9]/g, '');
}
