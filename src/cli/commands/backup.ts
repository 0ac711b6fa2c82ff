import { createWriteStream } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { answer, fileError, operator, optionsOf, withDatabase } from '../command.js';

const isAboutFile = (error: unknown): boolean => (error as NodeJS.ErrnoException).syscall !== undefined;

export function addBackup(program: Command): void {
  program
    .command('backup')
    .description('write everything that the node holds to one file, while it runs')
    .argument('<file>')
    .action(async (file: string, _options: unknown, command: Command) => {
      const { writeBackup } = await import('../../backup/backup.js');
      // An earlier backup of that name is replaced only by a whole one.
      const partial = `${file}.${process.pid}.part`;
      const finish = async (): Promise<void> => {
        const handle = await open(partial, 'r+');
        await handle.sync().finally(() => handle.close());
        await rename(partial, file);
      };
      try {
        const { at } = await withDatabase(command, 'existing', async (db) => {
          await (await open(partial, 'wx', 0o600)).close();
          return writeBackup(db, operator(), createWriteStream(partial), finish);
        });
        answer(
          command,
          { file, createdAt: at },
          `Wrote ${file}. It holds all records, tokens and private keys; keep it safe.`,
        );
      } catch (error) {
        await rm(partial, { force: true });
        throw isAboutFile(error) ? fileError('write', file, error) : error;
      }
    });

  program
    .command('restore')
    .description('check a backup and bring it into the data folder')
    .argument('<file>')
    .option('--overwrite', 'replace what the data folder holds')
    .action(async (path: string, { overwrite = false }: { overwrite?: boolean }, command: Command) => {
      const { checkBackup, restoreBackup } = await import('../../backup/restore.js');
      const head = await checkBackup(path).catch((error: unknown) => {
        throw isAboutFile(error) ? fileError('read', path, error) : error;
      });
      const folder = resolve(optionsOf(command).data);
      const { records } = await withDatabase(command, 'any', (db) =>
        restoreBackup(db, operator(), { path, head, folder, overwrite }),
      );
      const { node, createdAt } = head;
      answer(
        command,
        { node, createdAt, records },
        `Restored ${node} as of ${createdAt}, with ${records} records.`,
      );
    });
}
