import { basename } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import type { ImportResult } from '../../registry/import/import-file.js';
import { answer, EXIT, operator, readInput, readText, withDatabase } from '../command.js';

interface Options {
  dryRun?: boolean;
  overwrite?: boolean;
  mapping?: string;
  kind?: string;
  set?: Record<string, string>;
}

const ROWS_SHOWN = 20;

function assignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, field, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!field) throw new InvalidArgumentError('Write FIELD=VALUE, such as land=DE-BE.');
  const repeated = field === 'bezeichnungskatalog' && earlier[field];
  return { ...earlier, [field]: repeated ? `${repeated};${value}` : value };
}

function describe({ created, updated, unchanged, rejected, notes }: ImportResult, dryRun = false): string {
  const shown = rejected
    .slice(0, ROWS_SHOWN)
    .map(
      ({ row, column, reason }) =>
        `  Zeile ${row}${column === null ? '' : `, Spalte „${column}“`}: ${reason}`,
    );
  const more =
    rejected.length > ROWS_SHOWN
      ? [`  … and ${rejected.length - ROWS_SHOWN} more; --json lists them all.`]
      : [];
  const counts = `${created} created, ${updated} updated, ${unchanged} unchanged, ${rejected.length} rejected.`;
  return [dryRun ? `Dry run, nothing was changed: ${counts}` : counts, ...shown, ...more, ...notes].join(
    '\n',
  );
}

export function addImport(program: Command): void {
  program
    .command('import')
    .description('import a 0101 message or a CSV list as records of our own')
    .argument('<file>')
    .option('--dry-run', 'show what would happen and change nothing')
    .option('--kind <kind>', 'what the list holds, such as krankenhaus or einheit')
    .option('--mapping <file>', 'a JSON file that says which column fills which field')
    .option('--set <field=value>', 'a value for what the list lacks or leaves empty; repeatable', assignment)
    .option('--overwrite', 'also replace records that are newer here, and bring back deleted ones')
    .action(async (file: string, options: Options, command: Command) => {
      const [{ importFile }, { parseMapping }] = await Promise.all([
        import('../../registry/import/import-file.js'),
        import('../../registry/import/mapping.js'),
      ]);
      const bytes = await readInput(file);
      const saved = options.mapping === undefined ? {} : parseMapping(await readText(options.mapping));
      const mapping = { ...saved, kind: options.kind ?? saved.kind, set: { ...saved.set, ...options.set } };
      const result = await withDatabase(command, 'any', (db) =>
        importFile(db, operator(), bytes, { ...options, fileName: basename(file), mapping }),
      );
      answer(command, result, describe(result, options.dryRun));
      if (result.rejected.length > 0 && result.created + result.updated + result.unchanged === 0)
        process.exitCode = EXIT.refused;
    });
}

export function addFields(program: Command): void {
  program
    .command('fields')
    .description('list the fields of a kind of record, by the names that --set and --mapping take')
    .requiredOption('--kind <kind>', 'such as krankenhaus or einheit')
    .action(async (options: { kind: string }, command: Command) => {
      const [{ shortNames }, { requireKind }] = await Promise.all([
        import('../../registry/import/columns.js'),
        import('../../registry/kinds.js'),
      ]);
      const fields = shortNames(requireKind(options.kind)).map(
        ({ name, field: { path, label, steps, field } }) => ({
          ...{ name, path, label, unit: field.unit },
          required: steps.every(({ min }) => min > 0),
        }),
      );
      const width = Math.max(...fields.map(({ name }) => name.length));
      const lines = fields.map(
        ({ name, label, unit, required }) =>
          `${required ? '*' : ' '} ${name.padEnd(width)}  ${label}${unit ? ` (${unit})` : ''}`,
      );
      answer(
        command,
        fields,
        `${lines.join('\n')}\n\n* mandatory. Also: lat and lon (WGS 84), adresse (street with number).`,
      );
    });
}
