import { Option, type Command } from 'commander';
import { ROLES, type Role } from '../../access/roles.js';
import { addUser, listUsers, updateUser, type User } from '../../access/users.js';
import { answer, operator, readPassword, withDatabase } from '../command.js';

const roleOption = (): Option =>
  new Option('--role <role>', 'each role includes those before it').choices(ROLES);

const describe = ({ name, role, disabled }: User): string =>
  `${name}: ${role}${disabled ? ', disabled' : ''}`;

export function addUserCommands(program: Command): void {
  const user = program.command('user').description('manage who can sign in');
  user
    .command('add')
    .description('add a user')
    .argument('<name>')
    .addOption(roleOption().makeOptionMandatory())
    .requiredOption('--password-stdin', 'read the password from standard input')
    .action(async (name: string, { role }: { role: Role }, command: Command) => {
      const password = await readPassword();
      const added = await withDatabase(command, 'any', (db) =>
        addUser(db, operator(), { name, role, password }),
      );
      answer(command, added, `Added ${describe(added)}`);
    });
  user
    .command('set')
    .description("change a user's role or password, or disable the user")
    .argument('<name>')
    .addOption(roleOption())
    .option('--password-stdin', 'read a new password from standard input')
    .option('--disabled', 'forbid signing in')
    .option('--no-disabled', 'allow it again')
    .action(
      async (
        name: string,
        options: { role?: Role; passwordStdin?: boolean; disabled?: boolean },
        command: Command,
      ) => {
        const changes = { ...options, password: options.passwordStdin ? await readPassword() : undefined };
        const changed = await withDatabase(command, 'existing', (db) =>
          updateUser(db, operator(), name, changes),
        );
        answer(command, changed, describe(changed));
      },
    );
  user
    .command('list')
    .description('list users')
    .action(async (_options: unknown, command: Command) => {
      const users = await withDatabase(command, 'existing', (db) => listUsers(db.read));
      answer(command, users, users.map(describe).join('\n') || 'There are no users yet.');
    });
}
