/** What the person importing says about a list: a mapping file, and the same from the command line. */
import { z } from 'zod';
import { Refusal } from '../../refusal.js';

const text = z.union([z.string(), z.number(), z.boolean()]).transform(String);

const schema = z.strictObject({
  /** For people; not read. */
  description: z.string().optional(),
  kind: z.string().optional(),
  /** The column whose value stays the same for a row from one edition of the list to the next. */
  key: z.string().optional(),
  /** The field for each column header, or null to leave the column out. */
  columns: z.record(z.string(), z.string().nullable()).optional(),
  /** For a column, what to put in place of the words in its cells. */
  values: z.record(z.string(), z.record(z.string(), text)).optional(),
  /** Values for fields that the file lacks or leaves empty. */
  set: z.record(z.string(), text).optional(),
});

export type Mapping = z.output<typeof schema>;

export function parseMapping(json: string): Mapping {
  const refuse = (reason: string): Refusal =>
    new Refusal('invalid', 'MAPPING_INVALID', `Die Zuordnungsdatei ist fehlerhaft: ${reason}`);
  let input: unknown;
  try {
    input = JSON.parse(json);
  } catch (error) {
    throw refuse(`Sie ist kein gültiges JSON (${(error as Error).message}).`);
  }
  const result = schema.safeParse(input, { error: z.locales.de().localeError });
  if (!result.success)
    throw refuse(
      result.error.issues
        .map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '))
        .join('; '),
    );
  return result.data;
}
