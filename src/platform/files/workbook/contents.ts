import { posix } from 'node:path';
import { UsageError } from '../../errors/usage-error.js';
import { type Archive, MEGABYTE } from './archive.js';
import { builtInFormat, type NumberFormat, readNumberFormat } from './number-formats.js';
import { tooLarge } from './refusals.js';
import { EPOCH_1900, EPOCH_1904 } from './serial-dates.js';
import { type Attributes, decodeText, isTrue, parseXml, type XmlListener } from './xml.js';

export interface Sheet {
  name: string;
  path: string;
  isHidden: boolean;
}

/** What a workbook says of itself, outside its sheets. */
export interface Contents {
  sheets: Sheet[];
  sharedStringsPath?: string;
  /** By a cell's style. */
  formats: NumberFormat[];
  epoch: number;
  /** Programs that calculate nothing ask for this, and may give every formula the result 0. */
  needsCalculation: boolean;
}

interface Link {
  id?: string;
  /** Such as `worksheet`. */
  type: string;
  path: string;
}

/** Bound the memory of what is kept whole. Excel itself allows 65,490 styles. */
const MAX_PART_BYTES = 50 * MEGABYTE;
const MAX_ITEMS = 100_000;

export async function readContents(archive: Archive): Promise<Contents> {
  const path = await findWorkbook(archive);
  const links = await readLinks(archive, path);
  const pathOf = (type: string): string | undefined =>
    links.find((link) => link.type === type && archive.has(link.path))?.path;
  const contents: Contents = {
    sheets: [],
    sharedStringsPath: pathOf('sharedStrings'),
    formats: await readFormats(archive, pathOf('styles')),
    epoch: EPOCH_1900,
    needsCalculation: false,
  };
  // A sheet that is only a chart has another type.
  const worksheets = new Map(
    links.filter(({ type }) => type === 'worksheet').map((link) => [link.id, link.path]),
  );
  await readPart(archive, path, {
    open(element, attributes) {
      if (element === 'workbookPr' && isTrue(attributes().date1904)) contents.epoch = EPOCH_1904;
      if (element === 'calcPr') contents.needsCalculation = isTrue(attributes().fullCalcOnLoad);
      if (element !== 'sheet') return;
      const { name = '', state = 'visible' } = attributes();
      const sheetPath = worksheets.get(linkIdOf(attributes()));
      if (sheetPath)
        keep(contents.sheets, { name: decodeText(name), path: sheetPath, isHidden: state !== 'visible' });
    },
  });
  return contents;
}

async function findWorkbook(archive: Archive): Promise<string> {
  if (archive.has('content.xml') && archive.has('mimetype')) {
    throw new UsageError('The file is an OpenDocument file, such as .ods. Save it as .xlsx or CSV.');
  }
  const links = await readLinks(archive, '');
  const path = links.find(({ type }) => type === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (path.endsWith('.bin')) {
    throw new UsageError('The file is a binary Excel workbook (.xlsb). Save it as .xlsx or CSV.');
  }
  if (/^(word|ppt)\//.test(path)) {
    throw new UsageError('The file is a Word or PowerPoint document. Save its table as .xlsx or CSV.');
  }
  if (!archive.has(path)) {
    throw new UsageError(
      'The file is a zip archive, but no Excel workbook. Unzip it, and import the files in it.',
    );
  }
  return path;
}

/** Where a part, or for `''` the archive, says that other parts are. */
async function readLinks(archive: Archive, from: string): Promise<Link[]> {
  const { dir, base } = posix.parse(from);
  const path = posix.join(dir, '_rels', `${base}.rels`);
  const links: Link[] = [];
  if (!archive.has(path)) return links;
  await readPart(archive, path, {
    open(element, attributes) {
      if (element !== 'Relationship') return;
      const { Id: id, Type: type = '', Target: target = '' } = attributes();
      const absolute = posix.resolve('/', dir, decodeText(target).replaceAll('\\', '/'));
      keep(links, { id, type: posix.basename(type), path: absolute.slice(1) });
    },
  });
  return links;
}

/** `r:id`, under any prefix. */
function linkIdOf(attributes: Attributes): string | undefined {
  return Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
}

async function readFormats(archive: Archive, path: string | undefined): Promise<NumberFormat[]> {
  if (!path) return [];
  const stated: [id: number, format: NumberFormat][] = [];
  const idsByStyle: number[] = [];
  // Other lists, for named styles and conditional formatting, hold the same elements.
  let list: string | undefined;
  await readPart(archive, path, {
    open(element, attributes) {
      if (element === 'numFmts' || element === 'cellXfs') list = element;
      if (list === 'cellXfs' && element === 'xf') keep(idsByStyle, Number(attributes().numFmtId));
      if (list !== 'numFmts' || element !== 'numFmt') return;
      const { numFmtId, formatCode = '' } = attributes();
      keep(stated, [Number(numFmtId), readNumberFormat(decodeText(formatCode))]);
    },
    close(element) {
      if (element === list) list = undefined;
    },
  });
  const formats = new Map(stated);
  return idsByStyle.map((id) => formats.get(id) ?? builtInFormat(id));
}

async function readPart(archive: Archive, path: string, listener: XmlListener): Promise<void> {
  if (archive.sizeOf(path) > MAX_PART_BYTES) {
    throw tooLarge(`its styles or its list of sheets take more than ${MAX_PART_BYTES / MEGABYTE} MB`);
  }
  const chunks = parseXml(archive.bytes(path), listener);
  while (!(await chunks.next()).done);
}

function keep<Item>(items: Item[], item: Item): void {
  if (items.push(item) > MAX_ITEMS) throw tooLarge(`it has more than ${MAX_ITEMS} styles or sheets`);
}
