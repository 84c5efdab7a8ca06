// Workbooks written by hand, so that a test decides every byte.
import { crc32, deflateRawSync } from 'node:zlib';

const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"';

/** `stated` gives some parts a false `size`, `checksum` or `flags`. */
export function zip(parts, stated = {}) {
  const [files, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(parts)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(bytes, { level: 1 });
    const { size = bytes.length, checksum = crc32(bytes), flags = 0 } = stated[path] ?? {};
    const header = [u16(20, flags, 8, 0, 33), u32(checksum, packed.length, size), u16(name.length, 0)];
    const file = Buffer.concat([u32(0x04034b50), ...header, name, packed]);
    directory.push(u32(0x02014b50), u16(20), ...header, u16(0, 0, 0), u32(0, offset), name);
    files.push(file);
    offset += file.length;
  }
  const listing = Buffer.concat(directory);
  const end = [u32(0x06054b50), u16(0, 0, files.length, files.length), u32(listing.length, offset), u16(0)];
  return Buffer.concat([...files, listing, ...end]);
}

const u16 = (...values) => Buffer.from(Uint16Array.from(values).buffer);
const u32 = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('"', '&quot;');

/** A cell with a number format: its code, or the id of a built-in one. */
export const formatted = (value, format) => ({ format, xml: `<v>${value}</v>` });
/** A cell of this type, with this XML inside. */
export const raw = (type, xml, format?) => ({ type, xml, format });
/** The count of days that Excel stores for a time such as `2026-04-20T06:30`. */
export const serial = (time) => Date.parse(`${time}Z`) / 86_400_000 + 25_569;

export function links(...targets) {
  const items = targets.map(
    ([type, target], index) =>
      `<Relationship Id="rId${index}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships>${items.join('')}</Relationships>`;
}

/** `sheets` has rows by name. A cell is a text, a number, a boolean, null, `formatted` or `raw`. */
export function workbookParts(sheets, { hidden = [], settings = '' } = {}) {
  const [strings, formats] = [new Map(), new Map([[0, 0]])];
  const indexIn = (map, key) => map.get(key) ?? map.set(key, map.size).get(key);

  function cellXml(cell, reference) {
    if (cell === null) return '';
    if (typeof cell === 'string') cell = raw('s', `<v>${indexIn(strings, cell)}</v>`);
    if (typeof cell === 'number') cell = formatted(cell, 0);
    if (typeof cell === 'boolean') cell = raw('b', `<v>${Number(cell)}</v>`);
    const type = cell.type ? ` t="${cell.type}"` : '';
    return `<c r="${reference}" s="${indexIn(formats, cell.format ?? 0)}"${type}>${cell.xml}</c>`;
  }
  const letters = (index) =>
    (index < 26 ? '' : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
  function rowXml(cells, index) {
    const content = cells.map((cell, column) => cellXml(cell, letters(column) + (index + 1))).join('');
    return content && `<row r="${index + 1}">${content}</row>`;
  }

  const names = Object.keys(sheets);
  const worksheets = names.map((name, index) => [
    `xl/worksheets/sheet${index + 1}.xml`,
    `<worksheet ${MAIN}><sheetData>${sheets[name].map(rowXml).join('')}</sheetData></worksheet>`,
  ]);
  const tabs = names.map(
    (name, index) =>
      `<sheet name="${escape(name)}" state="${hidden.includes(name) ? 'hidden' : 'visible'}" r:id="rId${index}"/>`,
  );
  const codes = [...formats.keys()];
  const idOf = (code) => (typeof code === 'number' ? code : 164 + formats.get(code));
  const stated = codes
    .filter((code) => typeof code === 'string')
    .map((code) => `<numFmt numFmtId="${idOf(code)}" formatCode="${escape(code)}"/>`);
  const styles = codes.map((code) => `<xf numFmtId="${idOf(code)}"/>`);
  const texts = [...strings.keys()].map((text) => `<si><t>${escape(text)}</t></si>`);
  return {
    '_rels/.rels': links(['officeDocument', 'xl/workbook.xml']),
    'xl/workbook.xml': `<workbook ${MAIN} xmlns:r="${RELATIONSHIPS}">${settings}<sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': links(
      ...worksheets.map(([path]) => ['worksheet', path.slice('xl/'.length)]),
      ['styles', 'styles.xml'],
      ['sharedStrings', '/xl/sharedStrings.xml'],
    ),
    ...Object.fromEntries(worksheets),
    'xl/styles.xml':
      `<styleSheet ${MAIN}><numFmts>${stated.join('')}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>` +
      `<cellXfs>${styles.join('')}</cellXfs><dxfs><dxf><numFmt numFmtId="165" formatCode="0%"/></dxf></dxfs></styleSheet>`,
    'xl/sharedStrings.xml': `<sst ${MAIN}>${texts.join('')}</sst>`,
  };
}

export const workbook = (sheets, options?) => zip(workbookParts(sheets, options));
