import { Option, type Command } from 'commander';
import {
  activateCertificate,
  certificatesOf,
  NODE,
  removeCertificate,
  USES,
  type Certificate,
} from '../../exchange/routes/certificates.js';
import { createKeys, exportCertificates, importKeys } from '../../exchange/routes/keys.js';
import { describeCertificates, readAll } from '../certificates.js';
import { answer, operator, parseCount, readPassword, withDatabase, writeOutput } from '../command.js';

function report(command: Command, added: Certificate[]): void {
  const next = added.every(({ inUse }) => inUse)
    ? ''
    : ' Once they have them, change over with "xkat key activate ID".';
  answer(
    command,
    added,
    [...describeCertificates(added), `"xkat key export" writes the certificates for partners.${next}`].join(
      '\n',
    ),
  );
}

export function addKeyCommands(program: Command): void {
  const key = program.command('key').description('manage the keys with which this node signs and decrypts');
  key
    .command('create')
    .description('create a self-signed certificate for signing and one for encryption')
    .option('--name <name>', "the name in them (default: the node's)")
    .option('--days <n>', 'how long they last (default: three years)', parseCount)
    .action(async (options: { name?: string; days?: number }, command: Command) =>
      report(command, await withDatabase(command, 'any', (db) => createKeys(db, operator(), options))),
    );
  key
    .command('import')
    .description('import a key with its certificate from PKCS#12 or PEM')
    .argument('<file...>')
    .option('--password-stdin', "read the file's password from standard input")
    .addOption(new Option('--use <use>', 'default: all that its key usage allows').choices(USES))
    .action(
      async (
        paths: string[],
        { passwordStdin, use }: { passwordStdin?: boolean; use?: Certificate['use'] },
        command: Command,
      ) => {
        const [files, password] = [await readAll(paths), passwordStdin ? await readPassword() : undefined];
        report(
          command,
          await withDatabase(command, 'any', (db) => importKeys(db, operator(), files, { password, use })),
        );
      },
    );
  key
    .command('list')
    .description('list our certificates')
    .action(async (_options: unknown, command: Command) => {
      const all = await withDatabase(command, 'existing', (db) => certificatesOf(db.read, NODE));
      answer(command, all, describeCertificates(all).join('\n') || 'There are no keys yet.');
    });
  key
    .command('export')
    .description('write our certificates, without their keys, for partners')
    .requiredOption('--out <file>')
    .action(async ({ out }: { out: string }, command: Command) => {
      await writeOutput(out, await withDatabase(command, 'existing', (db) => exportCertificates(db.read)));
      answer(
        command,
        { file: out },
        `Wrote ${out}. Have partners compare the fingerprints of "xkat key list" by phone.`,
      );
    });
  for (const [name, description, act, done] of [
    ['activate', 'use this certificate from now on', activateCertificate, 'is in use'],
    [
      'remove',
      "remove a certificate: ours with its key, a partner's or an intermediary's",
      removeCertificate,
      'is removed',
    ],
  ] as const)
    key
      .command(name)
      .description(description)
      .argument('<id>', 'its number in a list', parseCount)
      .action(async (id: number, _options: unknown, command: Command) => {
        await withDatabase(command, 'existing', (db) => act(db, operator(), id));
        answer(command, { id }, `Certificate ${id} ${done}.`);
      });
}
