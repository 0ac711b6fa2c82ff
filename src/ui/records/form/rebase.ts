import { isTree } from '../../../standard/check.js';

/** My changes to `base`, applied to `theirs`. Where both changed the same field or list, mine stands. */
export function rebase(base: unknown, mine: unknown, theirs: unknown): unknown {
  if (JSON.stringify(base) === JSON.stringify(mine)) return theirs;
  if (!isTree(base) || !isTree(mine) || !isTree(theirs)) return mine;
  const names = Object.keys({ ...theirs, ...mine });
  return Object.fromEntries(names.map((name) => [name, rebase(base[name], mine[name], theirs[name])]));
}
