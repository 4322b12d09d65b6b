import { posix } from 'node:path';
import { statedUnit } from '../cells/headings';
import { isRealUnit } from '../cells/unit-text';
import type { Archive } from './archive';
import type { Merges } from './merged-cells';
import type { Sheet } from './sheet';
import { type CellFormat, mergesOf, TextRuns, type WorkbookContext, worksheetBatches } from './worksheet';

interface Link {
  id: string;
  type: string;
  part: string;
}

async function linksOf(archive: Archive, part: string): Promise<Link[]> {
  const folder = posix.dirname(part);
  const links: Link[] = [];
  await archive.load(posix.join(folder, '_rels', `${posix.basename(part)}.rels`), {
    open(name, { Id = '', Type = '', Target = '' }) {
      if (name !== 'Relationship') return;
      const target = Target.startsWith('/') ? Target.slice(1) : posix.join(folder, Target);
      links.push({ id: Id, type: posix.basename(Type), part: target });
    },
  });
  return links;
}

async function sharedText(archive: Archive, part: string): Promise<string[]> {
  const texts: string[] = [];
  const runs = new TextRuns();
  await archive.load(part, {
    open: (name) => runs.open(name),
    text: (text) => runs.text(text),
    close: (name) => (name === 'si' ? texts.push(runs.take()) : runs.close(name)),
  });
  return texts;
}

function builtInFormat(id: number): CellFormat {
  if (id === 9 || id === 10) return 'percent';
  const isDate = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
  return isDate ? 'date' : undefined;
}

/** The unit that `0.0 "kNm"` or `0.0\ \m\m` shows. Each comma after the last digit divides by a thousand. */
function unitFormat(code: string): CellFormat {
  const [, commas, text] = /^[^"\\]*?[0#?l](,*)((?:[ _"\\°µ]|\[\$).*)$/.exec(code.slice(0, 255).split(';')[0]) ?? [];
  const unit = statedUnit((text ?? '').replace(/_.|\[\$([^\]]*)\]|["\\]/g, '$1').trim());
  return unit && isRealUnit(unit) ? { unit, divisor: 1000 ** commas.length } : undefined;
}

function customFormat(code: string): CellFormat {
  const withUnit = unitFormat(code);
  if (withUnit && !code.includes('%')) return withUnit;
  if (/^0{2,20}$/.test(code)) return { digits: code.length };
  const withoutLiterals = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '');
  if (withoutLiterals.includes('%')) return 'percent';
  return /[dmyhs]/i.test(withoutLiterals) && !/[#?]|^0|general/i.test(withoutLiterals) ? 'date' : undefined;
}

async function cellFormats(archive: Archive, part: string): Promise<CellFormat[]> {
  const custom = new Map<number, CellFormat>();
  const formats: CellFormat[] = [];
  let section = '';
  await archive.load(part, {
    open(name, { numFmtId = '0', formatCode = '' }) {
      const id = Number(numFmtId);
      if (name === 'numFmts' || name === 'cellXfs') section = name;
      if (name === 'numFmt' && section === 'numFmts') custom.set(id, customFormat(formatCode));
      if (name === 'xf' && section === 'cellXfs') formats.push(custom.has(id) ? custom.get(id) : builtInFormat(id));
    },
    close(name) {
      if (name === section) section = '';
    },
  });
  return formats;
}

/** The worksheets of an XLSX workbook (ECMA-376), in the order of their tabs. */
export async function workbookSheets(archive: Archive): Promise<Sheet[]> {
  const root = archive.has('_rels/.rels') ? await linksOf(archive, '') : [];
  const main = root.find(({ type }) => type === 'officeDocument')?.part ?? 'xl/workbook.xml';
  const tabs: Record<string, string | undefined>[] = [];
  const context: WorkbookContext = { texts: [], formats: [], from1904: false };
  await archive.load(main, {
    open(name, attributes) {
      if (name === 'sheet') tabs.push(attributes);
      if (name === 'workbookPr') context.from1904 ||= ['1', 'true'].includes(attributes.date1904 ?? '');
    },
  });
  const links = await linksOf(archive, main);
  const partOf = (wanted: string): string | undefined =>
    links.find(({ type, part }) => type === wanted && archive.has(part))?.part;
  const [texts, styles] = [partOf('sharedStrings'), partOf('styles')];
  if (texts) context.texts = await sharedText(archive, texts);
  if (styles) context.formats = await cellFormats(archive, styles);

  const worksheets = new Map(links.filter(({ type }) => type === 'worksheet').map(({ id, part }) => [id, part]));
  const seen = new Set<string>();
  return tabs.flatMap((tab): Sheet | [] => {
    const part = worksheets.get(Object.entries(tab).find(([key]) => key.endsWith(':id'))?.[1] ?? '')?.toLowerCase();
    if (!part || seen.has(part)) return [];
    seen.add(part);
    const hidden = (tab.state ?? 'visible') !== 'visible';
    let merges: Merges | undefined;
    return {
      name: tab.name ?? '',
      hidden,
      async *batches() {
        yield* worksheetBatches(archive, part, context, (merges ??= await mergesOf(archive, part)));
      },
    };
  });
}
