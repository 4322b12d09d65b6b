import { Connections } from '@cw/store/database/connections';
import { applyMigrations, migrationNames } from '@cw/store/database/migrate';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, tempFolder } from '../support/process';
import { query, useProduct } from '../support/product';

const product = useProduct();
const TYPES = { String: 'text', Int: 'int4', BigInt: 'int8', Float: 'float8', Boolean: 'bool', Bytes: 'bytea' };

/** Prisma's own check for drift needs its schema engine, which the project does not download. */
it('has Prisma models that say what the migrations make', async () => {
  const folder = join(ROOT, 'prisma/models');
  const source = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
  const modelled = [...source.join('').matchAll(/^model \w+ \{([^]*?)^\}/gm)].flatMap(([, body]) => {
    const [, table] = /@@map\("(\w+)"\)/.exec(body);
    const fields = body.matchAll(/^ +(\w+) +(String|Int|BigInt|Float|Boolean|Bytes|Json)(\[\]|\?)?(?=\s)(.*)$/gm);
    return [...fields].map(([, name, type, form, rest]) => {
      const base = TYPES[type] ?? (rest.includes('@db.Json') ? 'json' : 'jsonb');
      return `${table}.${name} ${form === '[]' ? `_${base}` : base + (form ?? '')}`;
    });
  });
  const made = await query(
    await product.databaseUrl(),
    `SELECT table_name || '.' || column_name || ' ' || udt_name
       || CASE WHEN is_nullable = 'YES' AND data_type <> 'ARRAY' THEN '?' ELSE '' END AS column
     FROM information_schema.columns WHERE table_schema = 'public' AND table_name <> '_prisma_migrations'`,
  );
  expect(modelled.sort()).toEqual(made.map(({ column }) => column).sort());
});

describe('the migration runner', () => {
  const folder = tempFolder();
  afterAll(() => rmSync(folder, { recursive: true }));
  beforeEach(() => cpSync(join(ROOT, 'prisma/migrations'), folder, { recursive: true }));
  const edit = (name, change) => {
    const file = join(folder, name, 'migration.sql');
    writeFileSync(file, change(readFileSync(file, 'utf8')));
  };

  /** Migrates between `before` and `after`, and leaves the database as it was. */
  async function migrate(before = 'SELECT', after = 'SELECT') {
    const database = new Connections(await product.databaseUrl(), () => {});
    try {
      return await database.transaction(async (sql) => {
        await sql.query(before);
        await applyMigrations(sql, folder);
        const rows = await sql.query(after);
        await sql.query('ROLLBACK; BEGIN');
        return rows;
      });
    } finally {
      await database.close();
    }
  }

  it('refuses a migration that was edited after it ran', async () => {
    edit('20261221130400_planning', (script) => `${script}CREATE INDEX ON jobs (kind);\n`);
    await expect(migrate()).rejects.toThrow(/migration 20261221130400_planning is not the one/);
  });

  it('takes other line ends for no difference, in the checkout or in the database', async () => {
    for (const name of migrationNames(folder)) edit(name, (script) => script.replaceAll('\n', '\r\n'));
    await expect(migrate()).resolves.toBeDefined();

    const [name] = migrationNames(folder);
    const hex = readFileSync(join(folder, name, 'migration.sql'), 'hex');
    cpSync(join(ROOT, 'prisma/migrations'), folder, { recursive: true });
    const record = `UPDATE _prisma_migrations SET checksum = encode(sha256('\\x${hex}'), 'hex') WHERE migration_name = '${name}'`;
    await expect(migrate(record)).resolves.toBeDefined();
  });

  it('applies a new migration whose name comes before those that have run', async () => {
    mkdirSync(join(folder, '20200101000000_early'));
    writeFileSync(join(folder, '20200101000000_early/migration.sql'), 'CREATE TABLE early AS SELECT 7 AS n');
    expect(await migrate('SELECT', 'SELECT n FROM early')).toEqual([{ n: 7 }]);
  });
});

it('describes request bodies in OpenAPI', async () => {
  const { paths } = await product.as(undefined).get('/openapi.json');
  const bodyOf = (method, path) => paths[path][method].requestBody.content['application/json'].schema;
  expect(bodyOf('put', '/v1/couplings/{id}').properties).toHaveProperty('setpointNm');
  expect(bodyOf('post', '/v1/jobs/{id}/complete').properties).toHaveProperty('measurements');
  expect(bodyOf('post', '/v1/sizing/drum').properties).toHaveProperty('powerKw');
});
