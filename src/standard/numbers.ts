/** The numeric fields of a record, by their own name: `gesamtAnzahlBetten`, `pumpenleistung`. */
import { recordFields, type FieldPath } from './fields.js';
import { Stufe } from './model/basistypen.js';
import { occurrences, type ComplexType, type Field } from './model/describe.js';

export function isNumeric({ type }: Field): boolean {
  return type.shape === 'simple' && (type.base === 'integer' || type.base === 'decimal' || type === Stufe);
}

/** Fields of one name mean the same wherever they stand, so the name in lower case is their key. */
export const numberKey = (name: string): string => name.toLowerCase();

export const numericFields: readonly FieldPath[] = [...recordFields.values()].filter(({ field }) =>
  isNumeric(field),
);

export function numericField(name: string): Field | undefined {
  return numericFields.find(({ field }) => numberKey(field.name) === numberKey(name.split('.').at(-1) ?? ''))
    ?.field;
}

/** In a request, these are upper limits; every other number is a minimum. */
export const LIMITED_ABOVE = ['vorlaufzeit', 'laenge', 'breite', 'hoehe', 'gewicht', 'tiefgang'];

/** All that a value states for each key. */
export function numbersIn(
  type: ComplexType,
  value: object,
  into = new Map<string, number[]>(),
): Map<string, number[]> {
  for (const field of type.fields) {
    for (const item of occurrences(value, field)) {
      if (field.type.shape === 'complex') numbersIn(field.type, item as object, into);
      else if (isNumeric(field))
        into.set(numberKey(field.name), [...(into.get(numberKey(field.name)) ?? []), Number(item)]);
    }
  }
  return into;
}
