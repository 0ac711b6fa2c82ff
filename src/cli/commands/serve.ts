import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { issueSetupToken } from '../../access/first-administrator.js';
import { LEVELS, type Level } from '../../access/levels.js';
import { updateSettings } from '../../access/settings.js';
import { answer, operator, optionsOf, parsePort, untilStopped, withDatabase } from '../command.js';

interface Options {
  port: number;
  host: string;
  name?: string;
  level?: Level;
  behindProxy?: boolean;
}

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the node')
    .option('--port <n>', 'the port to listen on', parsePort, 8080)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--name <name>', "the authority's name, the sender of its messages; kept for later starts")
    .addOption(new Option('--level <level>', "the authority's level; kept for later starts").choices(LEVELS))
    .option('--behind-proxy', 'trust X-Forwarded-For and X-Forwarded-Proto from one proxy in front')
    .action((options: Options, command: Command) =>
      withDatabase(command, 'any', async (db) => {
        const stopped = untilStopped();
        const [{ startServer }, { createLog }] = await Promise.all([
          import('../../http/server.js'),
          import('../log.js'),
        ]);
        const server = await startServer(db, { ...options, log: createLog('info') });
        try {
          // Only now: a second start that fails on the port must not rename the node or void its link.
          const { name } = await updateSettings(db, operator(), { name: options.name, level: options.level });
          const token = await issueSetupToken(db);
          const [{ url }, data] = [server, resolve(optionsOf(command).data)];
          const setupUrl = token ? `${url}/einrichten#${token}` : null;
          const setup = setupUrl
            ? `\n\nCreate the first administrator with this link. It works once:\n  ${setupUrl}\n`
            : '';
          answer(
            command,
            { url, name, data, setupUrl },
            `${name} is running at ${url}\nData folder: ${data}${setup}`,
          );
          await stopped;
        } finally {
          await server.stop();
        }
      }),
    );
}
