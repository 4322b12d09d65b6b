import { truncateSync } from 'node:fs';
import { InvalidInput } from '@cw/core/invalid-input';
import { MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROW_CHARS, parseMapping, readReadingsFile, TooLarge } from '../src/readings';
import { NOW, read, readPath, saved } from './read';
import { workbook, workbookParts, zip } from './workbook';

const T = '2026-03-02T10:15:00Z';
const refusal = (field, ...parts) => ({ field, message: expect.stringMatching(new RegExp(parts.join('.*'))) });
const values = async (file, query = {}) => (await read(file, query)).items.map(({ torqueNm }) => torqueNm);
const days = async (file, query = {}) => (await read(file, query)).items.map(({ ts }) => ts.slice(0, 10));

describe('day and month', () => {
  const file = 'ts,torqueNm\n03/04/2026 10:00,1\n';

  it('are asked about where no row settles them', async () => {
    await expect(read(file)).rejects.toMatchObject(
      refusal('dateOrder', 'Row 2', '"ts"', '03/04/2026', 'dateOrder=dmy'),
    );
    expect(await days(file, { dateOrder: 'dmy' })).toEqual(['2026-04-03']);
    expect(await days(file, { dateOrder: 'MDY' })).toEqual(['2026-03-04']);
  });

  it('are settled by a late row', async () => {
    expect(await days(`${file}13/04/2026 10:00,1`)).toEqual(['2026-04-03', '2026-04-13']);
    expect(await days(`${file}3/13/2026 10:00,1`)).toEqual(['2026-03-04', '2026-03-13']);
  });

  it('do not matter where they are the same', async () => {
    expect(await days('ts,torqueNm\n04/04/2026,1')).toEqual(['2026-04-04']);
  });

  it.each([
    ['rows contradict each other', `${file}13/04/2026 10:00,1\n04/14/2026 10:00,1`],
    ['a date with points has the month first', 'ts,torqueNm\n03.04.2026,1\n03.14.2026,1'],
    ['a short year may come first or last', 'ts,torqueNm\n26-03-25,1'],
  ])('are asked about where %s', async (_, content) => {
    await expect(read(content)).rejects.toMatchObject({ field: 'dateOrder' });
  });
});

describe('the decimal mark', () => {
  it.each([`ts;torqueNm\n${T};1,250`, `ts,torqueNm\n${T},"1,250"`])('is asked about in %j', async (file) => {
    await expect(read(file)).rejects.toMatchObject(refusal('decimal', 'Row 2', 'torqueNm', '1,250', 'decimal=comma'));
    expect(await values(file, { decimal: 'comma' })).toEqual([1.25]);
    expect(await values(file, { decimal: 'point' })).toEqual([1250]);
  });

  it('is settled by a late row or another signal, but not by a version number or the mark of no value', async () => {
    const late = '2026-03-02T11:00:00Z';

    expect(await values(`ts;torqueNm\n${T};1.250\n${late};0,125`)).toEqual([1250, 0.125]);
    expect(await values(`ts;torqueNm;wearMm\n${T};1,250;2.5`)).toEqual([1250]);
    await expect(read(`ts;torqueNm;fw\n${T};1.250;1.2\n${late};-999.25;1.2`)).rejects.toMatchObject({
      field: 'decimal',
    });
  });

  it('is asked about where a column has both, and a cell that depends on it', async () => {
    const file = `ts;torqueNm\n${T};2.5\n${T};1.250\n${T};2,5`;

    await expect(read(file)).rejects.toMatchObject(refusal('decimal', 'Row 3', 'has both'));
  });

  it('is asked about before the first block, though the doubt is in the last row', async () => {
    const rows = Array.from({ length: 25_000 }, (_, n) => `${1772446500 + n};1`);
    const path = saved(['ts;torqueNm', ...rows, '1772546500;1,250'].join('\n'));

    const options = { now: NOW, mapping: parseMapping({}), coupling: { id: 'mill-1', timezone: 'UTC' } };
    const blocks = [];

    await expect(readReadingsFile(path, options, async (block) => blocks.push(block))).rejects.toThrow('Row 25002');
    expect(blocks).toEqual([]);
  });
});

describe('columns and units', () => {
  it.each([
    ['When,M\n1,1', {}, refusal('ts', 'ts=NAME', '"When", "M"')],
    [`Mill 1\nts;M;n\n${T};1,5;2,5`, {}, refusal('file', 'torqueNm=NAME', 'row 2', '"ts", "M", "n"')],
    [`ts,M\n${T},1`, { torqueNm: 'Rm' }, refusal('torqueNm', '"Rm"', '"ts", "M"')],
    [`Tag,ts,Value\nM,${T},1`, { torqueNm: 'Rm' }, refusal('torqueNm', 'no tag "Rm"', '"M"')],
    [`ts,torqueNm,Torque [kNm]\n${T},1,1`, {}, refusal('torqueNm', 'could each be')],
    [`ts,Torque\n${T},1`, {}, refusal('unit.torqueNm', 'no unit', 'unit.torqueNm')],
    [`ts,Torque [%]\n${T},1`, { 'unit.torqueNm': 'Nm' }, refusal('unit.torqueNm', 'Row 1', '"%" is not a unit')],
    [`ts,speedRpm\n,m/s\n${T},1`, {}, refusal('unit.speedRpm', 'Row 2', '"m/s" is not a unit', 'rad/s')],
    [`ts,Torque [kNm]\n${T},1`, { 'unit.torqueNm': 'Nm' }, refusal('unit.torqueNm', 'contradict')],
    [`ts,n_rpm\n${T},1`, { torqueNm: 'n_rpm' }, refusal('unit.torqueNm', '"rpm" is not a unit')],
    [`ts,Shaft_in\n${T},1`, { axialMm: 'Shaft_in' }, refusal('unit.axialMm', 'may be the unit')],
    [`Date,Hour,torqueNm\n2026-03-02,10:15,1`, {}, refusal('time', '"Hour"', 'time=NAME')],
    ['Time,torqueNm\n10:15:00,1', {}, refusal('ts', 'Row 2', '10:15:00', 'date=NAME')],
    ['Time [s],torqueNm\n46000,1\n46001,1', {}, refusal('ts', 'not a time')],
    [`ts,torqueNm,wearMm\n${T},1,2\nts,wearMm,torqueNm\n${T},2,1`, {}, refusal('file', 'Row 3 is a second header')],
    ['', {}, refusal('file', 'empty')],
    [`[{"ts": "${T}", "torqueNm": 1}]`, {}, refusal('file', 'JSON')],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), {}, refusal('file', 'XLS workbook')],
  ])('refuses %j with %j', async (file, query, expected) => {
    await expect(read(file, query)).rejects.toMatchObject(expected);
  });

  it('takes the unit from the end of a mapped name, and a remark in brackets for none', async () => {
    expect(await values(`ts,M1_kNm\n${T},61.2`, { torqueNm: 'M1_kNm' })).toEqual([61200]);
    expect(await values(`ts,M (max)\n${T},61.2`, { torqueNm: 'M (max)' })).toEqual([61.2]);
    expect(await values(`ts,M (stand 1)\n${T},61.2`, { torqueNm: 'M', 'unit.torqueNm': 'kNm' })).toEqual([61200]);
  });

  it('asks which of two sheets is meant', async () => {
    const sheet = (torque) => [
      ['ts', 'torqueNm'],
      [T, torque],
    ];
    const file = await workbook({ North: sheet(1), South: sheet(2) });

    await expect(read(file)).rejects.toMatchObject(refusal('sheet', '"North", "South"', 'sheet=NAME'));
    expect(await values(file, { sheet: 'south' })).toEqual([2]);
    expect(await values(file, { sheet: '1' })).toEqual([1]);
  });
});

describe('a mapping', () => {
  it.each([
    [{ torque: 'M' }, 'Did you mean torqueNm?'],
    [{ dateorder: 'dmy' }, 'Did you mean dateOrder?'],
    [{ 'unit.torqueNm': 'kW' }, 'Nm, kNm, daNm'],
    [{ decimal: 'colon' }, 'comma, point'],
    [{ timezone: 'Berlin' }, 'Europe/Berlin'],
    [{ encoding: 'base64' }, 'windows-1250'],
    [{ ts: ['a', 'b'] }, 'once'],
  ])('refuses %j', (query, message) => {
    expect(() => parseMapping(query)).toThrow(InvalidInput);
    expect(() => parseMapping(query)).toThrow(message);
  });
});

describe('the limits', () => {
  const start = `ts,torqueNm\n${T},1\n`;

  it('refuse a long row, a wide row and a large file', async () => {
    const large = saved(start);
    truncateSync(large, MAX_FILE_BYTES + 1);

    await expect(read(start + 'x'.repeat(MAX_ROW_CHARS + 1))).rejects.toThrow(/Row 3 is longer/);
    await expect(read(start + ','.repeat(MAX_COLUMNS))).rejects.toThrow(/Row 3 has more than/);
    await expect(readPath(large)).rejects.toThrow(TooLarge);
  });

  it('refuse a workbook that unpacks to too much, also if it understates its size', async () => {
    const parts = workbookParts({ Data: [['ts', 'torqueNm']] });
    const bomb = await zip({ ...parts, 'xl/worksheets/sheet1.xml': `<worksheet>${'<a/>'.repeat(2e6)}</worksheet>` });
    await expect(read(bomb)).rejects.toThrow(TooLarge);

    bomb.writeUInt32LE(1000, bomb.indexOf('PK\x01\x02') + 24);
    await expect(read(bomb)).rejects.toThrow(/not a readable XLSX workbook, ODS or zip file \(too many bytes/);
  });

  it.each([
    ['nests deeply', '<a>'.repeat(100)],
    ['defines entities', '<!DOCTYPE a [<!ENTITY e "text">]><a>&e;</a>'],
  ])('refuse a workbook that %s', async (_, xml) => {
    const file = await zip({ ...workbookParts({ Data: [] }), 'xl/worksheets/sheet1.xml': xml });

    await expect(read(file)).rejects.toThrow(/not a readable XLSX/);
  });
});
