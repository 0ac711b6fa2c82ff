/** Builds a record from the values of one row, and lays it over the record that we already have. */
import { isTree } from '../../standard/check.js';
import type { ComplexType, Field, Tree } from '../../standard/model/describe.js';

/** Puts a value at the end of `steps`; `position` says in which of a repeating group, such as `telefon`. */
export function place(record: Tree, steps: readonly Field[], values: unknown[], position = 0): void {
  let parent = record;
  for (const [index, { name, max }] of steps.entries()) {
    if (index === steps.length - 1)
      parent[name] = max > 1 ? [...((parent[name] ?? []) as unknown[]), ...values] : values[0];
    else
      parent =
        max > 1 ? (((parent[name] ??= []) as Tree[])[position] ??= {}) : ((parent[name] ??= {}) as Tree);
  }
}

/** Closes the gaps that empty cells leave in repeating groups. A number of no stated kind is a landline. */
export function tidy(value: Tree): Tree {
  for (const [name, held] of Object.entries(value)) {
    if (isTree(held)) tidy(held);
    if (!Array.isArray(held)) continue;
    const items = Object.values(held as unknown[]);
    value[name] =
      name === 'telefon'
        ? (items as Tree[]).filter(({ nummer }) => nummer).map((phone) => ({ art: 'FN', ...phone }))
        : items;
  }
  return value;
}

/**
 * The row's values, and from `stored` whatever the list has no column for, so that importing it again
 * keeps what staff have added since. `covered` holds the paths that the list speaks for.
 */
export function overlay(
  type: ComplexType,
  stored: Tree,
  row: Tree,
  covered: readonly string[],
  above = '',
): Tree {
  const result: Tree = {};
  const chosen = type.fields.some(({ inChoice, name }) => inChoice && name in row);
  for (const field of type.fields) {
    const path = above + field.name;
    const [old, given] = [stored[field.name], row[field.name]];
    if (field.inChoice && chosen && given === undefined) continue;
    const isCovered = covered.some((other) => other === path || other.startsWith(`${path}.`));
    let value = given ?? (isCovered ? undefined : old);
    if (field.type.shape === 'complex' && field.max === 1 && isTree(old)) {
      const inner = overlay(field.type, old, (given ?? {}) as Tree, covered, `${path}.`);
      if (value !== undefined || Object.keys(inner).length > 0) value = inner;
    }
    if (value !== undefined) result[field.name] = value;
  }
  return result;
}
