import iconv from 'iconv-lite';
import { isAscii, isUtf8 } from 'node:buffer';
import { UsageError } from '../errors/usage-error.js';
import { anyOf } from './patterns.js';
import type { Source } from './source.js';

export interface Encoding {
  name: string;
  /** Set when the file does not prove its encoding. */
  warning?: string;
}

const OTHER_FORMATS: [signature: RegExp, description: string][] = [
  [/^255044462d/, 'a PDF'],
  [/^50415231/, 'a Parquet file'],
  [/^53514c69746520666f/, 'an SQLite database'],
  [/^(425a683.3141|fd377a58|28b52ffd)/, 'compressed with something other than gzip'],
];

/** The container both of Office's old formats and of its files with a password. */
const COMPOUND_FILE = 'd0cf11e0';

const LINE_FEED = 0x0a;

/** What other code pages look like when they are read as Windows-1252. */
const NOT_WESTERN = anyOf(
  /\ufffd/, // a byte that Windows-1252 lacks
  /[À-ÿ]{3}|[^ -~\s]{4}/, // a run of accents or symbols, as Cyrillic and Japanese give
  /[a-zÀ-ÿ][£¥¹³¼½¾¿¯±¶ðþýÐÞÝ][a-zÀ-ÿ]/, // a symbol inside a word: `Wroc³aw`
  /[£¥][À-ÿa-z]{2}/, // or at its start: `£ód`
);
/** The UTF-8 bytes of an accented letter inside a word, or of `€`. */
const UTF8_ACCENT = /[a-z]\xc3[\x80-\xbf][a-z]|\xe2\x82\xac/i;

export async function detectEncoding(source: Source, stated?: string): Promise<Encoding> {
  const isKnown: boolean = iconv.encodingExists(stated ?? 'utf-8');
  if (!isKnown) {
    throw new UsageError(`Unknown --encoding "${stated}". Examples: utf-8, windows-1250, shift_jis.`);
  }
  const signature = await source.signature();
  if (signature.startsWith(COMPOUND_FILE)) {
    throw new UsageError(
      'The file is an old Excel workbook (.xls), or is encrypted. Save it as .xlsx with no password, or as CSV.',
    );
  }
  const format = OTHER_FORMATS.find(([pattern]) => pattern.test(signature));
  if (format) throw new UsageError(`The file is ${format[1]}. Save its table as CSV or JSON.`);

  // A byte-order mark, or the zero bytes that UTF-16 puts beside ASCII.
  if (signature.startsWith('fffe0000')) return { name: 'utf-32le' };
  if (/^(fffe|..00..00)/.test(signature)) return { name: 'utf-16le' };
  if (/^(feff|00..00..)/.test(signature)) return { name: 'utf-16be' };
  const hasUtf8Mark = signature.startsWith('efbbbf');
  if (stated && !hasUtf8Mark && !/^utf-?8$/i.test(stated)) return { name: stated };
  return examine(source, hasUtf8Mark || stated !== undefined);
}

export async function* decode(bytes: AsyncIterable<Buffer>, encoding: Encoding): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding.name);
  for await (const chunk of bytes) yield decoder.write(chunk);
  yield decoder.end() ?? '';
}

/** Reads to the end, because the first byte that is not ASCII can be anywhere. */
async function examine(source: Source, mustBeUtf8: boolean): Promise<Encoding> {
  let line = 1;
  let legacyLine: number | undefined;
  let hasUtf8 = mustBeUtf8;
  for await (const chunk of wholeCharacters(source.bytes())) {
    if (isUtf8(chunk)) {
      hasUtf8 ||= !isAscii(chunk);
      line += lineFeedsIn(chunk);
      continue;
    }
    for (const [index, text] of chunk.toString('latin1').split('\n').entries()) {
      if (index > 0) line++;
      const bytes = Buffer.from(text, 'latin1');
      if (isUtf8(bytes)) {
        hasUtf8 ||= !isAscii(bytes);
        continue;
      }
      if (UTF8_ACCENT.test(text)) hasUtf8 = true;
      else if (!mustBeUtf8) requireWestern(bytes, line);
      legacyLine ??= line;
    }
  }
  if (legacyLine === undefined) return { name: 'utf-8' };
  if (hasUtf8) {
    throw new UsageError(
      `Line ${legacyLine} is not valid UTF-8, though the file is otherwise. ` +
        'Correct that line, or name the code page with --encoding.',
    );
  }
  return {
    name: 'windows-1252',
    warning: `Line ${legacyLine} is not UTF-8, so the file was read as Windows-1252. --encoding names another code page.`,
  };
}

function lineFeedsIn(chunk: Buffer): number {
  let count = 0;
  for (let at = chunk.indexOf(LINE_FEED); at >= 0; at = chunk.indexOf(LINE_FEED, at + 1)) count++;
  return count;
}

function requireWestern(bytes: Buffer, line: number): void {
  if (!NOT_WESTERN.test(iconv.decode(bytes, 'windows-1252'))) return;
  throw new UsageError(
    `Line ${line} is neither UTF-8 nor Western European text. ` +
      'Name the code page with --encoding, such as windows-1250, windows-1251 or shift_jis.',
  );
}

/** Moves a UTF-8 sequence that a chunk's end may have cut to the start of the next chunk. */
async function* wholeCharacters(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const next of bytes) {
    const chunk = rest.length > 0 ? Buffer.concat([rest, next]) : next;
    const tail = chunk.subarray(-3);
    const lead = tail.findLastIndex((byte) => byte >= 0xc0);
    const end = lead < 0 ? chunk.length : chunk.length - tail.length + lead;
    rest = chunk.subarray(end);
    yield chunk.subarray(0, end);
  }
  yield rest;
}
