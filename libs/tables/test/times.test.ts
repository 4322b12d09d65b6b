import { read, readPath, saved } from './read';

const BERLIN = { timezone: 'Europe/Berlin' };
const times = async (file, query = {}, zone = undefined) => (await read(file, query, zone)).items.map(({ ts }) => ts);

describe('a time without an offset', () => {
  const file = 'ts,torqueNm\n2026-07-01 12:00:00.000250,1';

  it("is in the mapping's zone, else the header's, else the site's, else UTC", async () => {
    expect(await times(file, BERLIN, 'Asia/Tokyo')).toEqual(['2026-07-01T10:00:00.000250Z']);
    expect(await times(file.replace('ts', 'Time (UTC+1)'), {}, 'Asia/Tokyo')).toEqual(['2026-07-01T11:00:00.000250Z']);
    expect(await times(file.replace('ts', 'time_utc'), {}, 'Asia/Tokyo')).toEqual(['2026-07-01T12:00:00.000250Z']);
    expect(await times(file, {}, 'Asia/Tokyo')).toEqual(['2026-07-01T03:00:00.000250Z']);
    expect(await times(file)).toEqual(['2026-07-01T12:00:00.000250Z']);
  });

  it('is reported if the clock skipped it', async () => {
    const { items, errors } = await read(
      'ts,torqueNm\n29.03.2026 01:59,1\n29.03.2026 02:30,2\n29.03.2026 03:00,3',
      BERLIN,
    );

    expect(items.map(({ ts }) => ts)).toEqual(['2026-03-29T00:59:00.000Z', '2026-03-29T01:00:00.000Z']);
    expect(errors).toEqual([{ row: 3, message: expect.stringContaining('skipped in Europe/Berlin') }]);
  });

  it('is joined with its time of day although ts names the date alone', async () => {
    const apart = 'Day,Time,torqueNm\n2026-03-02,00:00:00,1\n2026-03-02,12:30 AM,2';

    expect(await times(apart, { ts: 'Day' })).toEqual(['2026-03-02T00:00:00.000Z', '2026-03-02T00:30:00.000Z']);
  });

  it("takes its fraction from WinCC's Time_ms where a tag is logged twice a second", async () => {
    const rows = ['46083427083,3333', '46083427089,1204'].map(
      (serial, n) => `torqueNm;02/03/2026 10:15:00;${n};1;${serial}`,
    );
    const log = ['VarName;TimeString;VarValue;Validity;Time_ms', ...rows].join('\n');

    expect(await times(log)).toEqual(['2026-03-02T10:15:00.000Z', '2026-03-02T10:15:00.500Z']);
  });
});

describe('the hour that repeats when summer time ends', () => {
  const rows = (clocks) => clocks.map((clock, n) => `25.10.2026 ${clock};${n}`);
  const utc = async (lines, query = {}, header = 'ts;torqueNm') =>
    (await read([header, ...lines].join('\n'), { ...BERLIN, ...query })).items.map(
      ({ ts, ...values }) => `${ts.slice(11, 16)}=${Object.values(values)}`,
    );
  const night = rows(['01:30', '02:00', '02:30', '02:00', '02:30', '03:00']);
  const told = ['23:30=0', '00:00=1', '00:30=2', '01:00=3', '01:30=4', '02:00=5'];

  it('is told apart by row order, either way', async () => {
    expect(await utc(night)).toEqual(told);
    expect(await utc(night.toReversed())).toEqual(told);
  });

  it('is told apart in hourly rows, and where rows repeat', async () => {
    expect(await utc(rows(['01:00', '02:00', '02:00', '03:00']))).toEqual(['23:00=0', '00:00=1', '01:00=2', '02:00=3']);
    expect(await utc(night.flatMap((row) => [row, row]))).toEqual(told);
  });

  it('is told apart for each tag, however the tags are listed', async () => {
    const tagged = (tag) => night.map((row) => `${tag};${row}`);
    const [torque, speed] = [tagged('torqueNm'), tagged('speedRpm')];
    const both = told.map((text) => `${text},${text.at(-1)}`);

    expect(await utc([...torque, ...speed], {}, 'Tag;ts;Value')).toEqual(both);
    expect(
      await utc(
        torque.flatMap((row, n) => [row, speed[n]]),
        {},
        'Tag;ts;Value',
      ),
    ).toEqual(both);
  });

  it('is the first where the file ends in it, and the second where it begins in it', async () => {
    expect(await utc(rows(['01:50', '02:10']))).toEqual(['23:50=0', '00:10=1']);
    expect(await utc(rows(['02:50', '03:10']))).toEqual(['01:50=0', '02:10=1']);
  });

  it('is asked about where the rows pass it once', async () => {
    const once = rows(['01:00', '02:30', '04:00']);

    await expect(utc(once)).rejects.toThrow(/Row 3, column "ts".*repeatedHour=first/);
    expect(await utc(once, { repeatedHour: 'second' })).toEqual(['23:00=0', '01:30=1', '03:00=2']);
  });
});

describe('blocks', () => {
  const epochs = Array.from({ length: 25_000 }, (_, n) => 1772446500 + n);
  const wide = epochs.map((epoch) => `${epoch},1,2`);
  const tagged = ['torqueNm', 'speedRpm'].flatMap((tag) => epochs.map((epoch) => `${tag},${epoch},1`));

  it.each([
    ['oldest first', ['ts,torqueNm,speedRpm', ...wide]],
    ['newest first', ['ts,torqueNm,speedRpm', ...wide.toReversed()]],
    ['one tag after the other', ['tag,ts,value', ...tagged]],
  ])('come small and oldest first from a file that is %s', async (_, lines) => {
    const { account, blocks, accepted } = await readPath(saved(lines.join('\n')));
    const progress = blocks.map((block) => block.progress);

    expect(accepted).toBe(epochs.length);
    expect(blocks.flatMap(({ readings }) => readings.times)).toEqual(epochs.map((epoch) => epoch * 1e6));
    expect(Math.max(...blocks.map(({ readings }) => readings.times.length))).toBeLessThanOrEqual(10_000);
    expect(progress).toEqual(progress.toSorted());
    expect(progress.at(-1)).toBe(1);
    expect(account).toMatchObject({ values: 2 * epochs.length, repeatedValues: 0, rejectedValues: 0 });
  });
});
