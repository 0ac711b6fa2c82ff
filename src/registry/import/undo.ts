/** Takes an import back. That adds versions like any other change, and never undoes anyone's later work. */
import { audit, type Actor } from '../../access/audit.js';
import { batches } from '../../db/batches.js';
import type { Database, Queries } from '../../db/database.js';
import { applyChanges, findRecords, type Change, type VersionColumns } from '../store.js';
import { contentOf, differsApartFromStand, nextStand, withStand } from '../summary.js';
import type { OnProgress } from './candidate.js';
import { recordUndo, reportOf, requireImport, type UndoResult } from './history.js';

type Version = Pick<VersionColumns, 'version' | 'content'> & { record_id: string };

async function versionsOf(
  db: Queries,
  ids: string[],
  wanted: [string, number][],
): Promise<Map<string, Version>> {
  const rows = await db('record_versions')
    .whereIn('record_id', ids)
    .whereIn(['record_id', 'version'], wanted)
    .select<Version[]>('record_id', 'version', 'content');
  return new Map(rows.map((row) => [`${row.record_id} ${row.version}`, row]));
}

export async function undoImport(
  db: Database,
  actor: Actor,
  importId: number,
  onProgress?: OnProgress,
): Promise<UndoResult> {
  await requireImport(db.read, importId, 'applied');
  const written = (await reportOf(db.read, importId)).flatMap(({ id, version, outcome }) =>
    id && version ? [{ id, version, created: outcome === 'created' }] : [],
  );
  written.sort((a, b) => (a.id < b.id ? -1 : 1));
  return db.write(async (transaction) => {
    const { fileName } = await requireImport(transaction, importId, 'applied');
    const result: UndoResult = { removed: 0, restored: 0, kept: [] };
    let done = 0;
    for (const batch of batches(written)) {
      onProgress?.({ phase: 'writing', done, total: written.length });
      done += batch.length;
      const ids = batch.map(({ id }) => id);
      const current = await findRecords(transaction, ids);
      const versions = await versionsOf(
        transaction,
        ids,
        batch.flatMap(({ id, version }): [string, number][] => [
          [id, version],
          [id, version - 1],
        ]),
      );
      const changes: Change[] = [];
      for (const { id, version, created } of batch) {
        const [before, imported, earlier] = [
          current.get(id),
          versions.get(`${id} ${version}`),
          versions.get(`${id} ${version - 1}`),
        ];
        if (!before || !imported || before.deleted) continue;
        // A later import that was itself undone leaves a later version that says the same.
        const changedSince =
          before.version !== version && differsApartFromStand(contentOf(imported), contentOf(before));
        if (changedSince || before.origin_partner_id) result.kept.push({ id, name: before.name });
        else if (created || !earlier) {
          changes.push({ before, record: contentOf(before), action: 'undone', deleted: true });
          result.removed++;
        } else {
          changes.push({
            before,
            record: withStand(contentOf(earlier), nextStand(before.stand)),
            action: 'undone',
          });
          result.restored++;
        }
      }
      await applyChanges(transaction, actor, changes);
    }
    await recordUndo(transaction, actor, importId, result);
    await audit(transaction, actor, 'record.undo-import', fileName, {
      id: importId,
      ...result,
      kept: result.kept.length,
    });
    return result;
  });
}
