import { Connections } from '@cw/store/database/connections';
import { appendEvents } from '@cw/store/events/events';
import { eventually } from '../support/eventually';
import { MILL } from '../support/plant';
import { useProduct } from '../support/product';

const product = useProduct();

it('draws no event id while an earlier one is uncommitted, and keeps the order given', async () => {
  await product.api.put('/v1/couplings/mill', MILL);
  const database = new Connections(await product.databaseUrl(), () => {});
  const append = (sql, ...ids) =>
    appendEvents(
      sql,
      ids.map((id) => ({ type: 'job.updated', data: { id, coupling: 'mill', site: 'north' } })),
      1,
    );
  const drawn = () => database.query('SELECT last_value FROM events_id_seq');
  try {
    let second;
    await database.transaction(async (sql) => {
      await append(sql, 'a', 'b');
      const before = await drawn();
      second = database.transaction((other) => append(other, 'd', 'e'));
      const waiting = `SELECT FROM pg_stat_activity
        WHERE datname = current_database() AND wait_event = 'advisory' AND query LIKE '%INSERT INTO events%'`;
      await eventually(async () => expect(await database.query(waiting)).not.toEqual([]));
      expect(await drawn()).toEqual(before);
      await append(sql, 'c');
    });
    await second;
    const rows = await database.query(`SELECT data ->> 'id' AS name FROM events WHERE at = 1 ORDER BY id`);
    expect(rows.map(({ name }) => name)).toEqual(['a', 'b', 'c', 'd', 'e']);
  } finally {
    await database.close();
  }
});
