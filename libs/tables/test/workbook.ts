import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';

const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const STYLES = { date: 1, percent: 2, padded: 3, customDate: 4, kNm: 5, thousands: 6 };

export function zip(parts) {
  const file = new ZipFile();
  for (const [name, content] of Object.entries(parts)) {
    file.addBuffer(Buffer.from(content), name, { mtime: new Date(2026, 0, 1) });
  }
  file.end();
  return buffer(file.outputStream);
}

const escaped = (text) => text.replace(/&/g, '&amp;').replace(/</g, '&lt;');

/** A cell is text, a number, a boolean, `{date}`, `{customDate}`, `{percent}`, `{padded}`, `{kNm}`, `{thousands}` or `{xml}`. */
export function workbookParts(sheets, { inline = false, from1904 = false, hidden = [], merged = [] } = {}) {
  const texts = [];
  const cell = (value, reference) => {
    if (value === '') return '';
    if (typeof value === 'number') return `<c r="${reference}"><v>${value}</v></c>`;
    if (typeof value === 'boolean') return `<c r="${reference}" t="b"><v>${+value}</v></c>`;
    if (value.xml) return `<c r="${reference}" ${value.xml}</c>`;
    if (typeof value === 'object') {
      const [[style, number]] = Object.entries(value);
      return `<c r="${reference}" s="${STYLES[style]}"><v>${number}</v></c>`;
    }
    if (inline) return `<c r="${reference}" t="inlineStr"><is><t>${escaped(value)}</t></is></c>`;
    return `<c r="${reference}" t="s"><v>${texts.push(value) - 1}</v></c>`;
  };
  const row = (cells, index) =>
    `<row r="${index + 1}">${cells.map((value, at) => cell(value, String.fromCharCode(65 + at) + (index + 1))).join('')}</row>`;
  const link = (id, type, target) => `<Relationship Id="${id}" Type="${OFFICE}/${type}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  const tabs = names.map(
    (name, n) => `<sheet name="${name}" ${hidden.includes(name) ? 'state="hidden"' : ''} r:id="r${n}"/>`,
  );
  const links = [
    ...names.map((_, n) => link(`r${n}`, 'worksheet', `worksheets/sheet${n + 1}.xml`)),
    link('texts', 'sharedStrings', '/xl/sharedStrings.xml'),
    link('styles', 'styles', 'styles.xml'),
  ];
  return {
    ...Object.fromEntries(
      names.map((name, n) => [
        `xl/worksheets/sheet${n + 1}.xml`,
        `<worksheet><sheetData>${sheets[name].map(row).join('')}</sheetData><mergeCells>${merged.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</mergeCells></worksheet>`,
      ]),
    ),
    '_rels/.rels': `<Relationships>${link('book', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook xmlns:r="${OFFICE}"><workbookPr date1904="${+from1904}"/><sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${texts.map((text) => `<si><t>${escaped(text)}</t></si>`).join('')}</sst>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00"/>' +
      '<numFmt numFmtId="166" formatCode="#,##0.0\\ &quot;kNm&quot;;[Red]\\-0.0"/>' +
      '<numFmt numFmtId="167" formatCode="0.0,&quot; kNm&quot;"/>' +
      '<numFmt numFmtId="165" formatCode="dd\\.mm\\.yyyy\\ hh:mm:ss.000"/></numFmts>' +
      '<cellStyleXfs><xf numFmtId="0"/></cellStyleXfs>' +
      `<cellXfs>${[0, 22, 9, 164, 165, 166, 167].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs></styleSheet>`,
  };
}

export function workbook(sheets, options = {}) {
  return zip(workbookParts(sheets, options));
}

/** An ODS workbook from the XML of each sheet's rows. */
export function openDocument(sheets) {
  const tables = Object.entries(sheets).map(
    ([name, rows]) => `<table:table table:name="${name}">${rows}</table:table>`,
  );
  return {
    mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
    'content.xml': `<office:document-content>${tables.join('')}</office:document-content>`,
  };
}
