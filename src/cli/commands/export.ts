import { writeFile } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import type { SearchQuery } from '../../registry/search/query.js';
import { answer, fileError, operator, withDatabase } from '../command.js';

export function addExport(program: Command): void {
  program
    .command('export')
    .description('write the registry to a file, as a 0101 message')
    .addOption(new Option('--format <format>', 'the format of the file').choices(['xml']).default('xml'))
    .requiredOption('--out <file>', 'the file to write')
    .option('--kind <kind>', 'only records of this kind')
    .option('--origin <origin>', "only those of one origin: own, partners, or a partner's id")
    .option('--shareable', 'leave out records marked "never share"')
    .action(async ({ out, kind, origin, shareable }: SearchQuery & { out: string }, command: Command) => {
      const { exportXml } = await import('../../registry/export.js');
      const { xml, records, neverShare } = await withDatabase(command, 'existing', (db) =>
        exportXml(db, operator(), { kind, origin, shareable }),
      );
      await writeFile(out, xml, { mode: 0o600 }).catch((cause: unknown) => {
        throw fileError('write', out, cause);
      });
      const caution =
        neverShare > 0
          ? ` ${neverShare} of them are marked "never share"; --shareable leaves those out.`
          : '';
      answer(command, { file: out, records, neverShare }, `Wrote ${records} records to ${out}.${caution}`);
    });
}
