import { StringDecoder } from 'node:string_decoder';
import { Parser } from 'saxen';
import { damaged, tooLarge } from './refusals.js';

/** Values are as written: `decodeText` gives their text. */
export type Attributes = Partial<Record<string, string>>;

/** Names come without their namespace's prefix, which each program chooses for itself. */
export interface XmlListener {
  open(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(written: string): void;
}

/** Far beyond the 32,767 characters that Excel allows a cell. */
const MAX_TEXT_LENGTH = 1_000_000;
const MAX_DEPTH = 100;

const ENTITY =
  /&(?:#(?<decimal>\d{1,6})|#x(?<hex>10[\da-f]{4}|[\da-f]{1,5})|(?<name>amp|lt|gt|quot|apos));/gi;
const NAMED_ENTITIES: Attributes = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
/** Excel's own escape for what XML cannot hold, as in `_x000D_`. */
const ESCAPE = /_x([\da-fA-F]{4})_/g;

/** Tells the listener what each chunk holds, and then yields it, for the caller to take what it has collected. */
export async function* parseXml<Listener extends XmlListener>(
  bytes: AsyncIterable<Buffer>,
  listener: Listener,
): AsyncGenerator<Listener> {
  const parser = createParser(listener);
  let decoder: StringDecoder | undefined;
  let rest = '';
  for await (const chunk of bytes) {
    decoder ??= new StringDecoder(chunk[0] === 0xff ? 'utf16le' : 'utf8');
    const text = rest + decoder.write(chunk);
    // The parser takes the `>` of `formatCode="[>5]0"` for a tag's end if the closing quote is yet to come.
    const lastTag = Math.max(0, text.lastIndexOf('<'));
    parser.write(text.slice(0, lastTag));
    rest = text.slice(lastTag);
    requireShort(rest);
    yield listener;
  }
  parser.write(rest).end();
  yield listener;
}

export function requireShort(text: string): void {
  if (text.length > MAX_TEXT_LENGTH)
    throw tooLarge(`it has a text of more than ${MAX_TEXT_LENGTH} characters`);
}

/** The parser's own decoder breaks characters beyond U+FFFF. */
export function decodeText(written: string): string {
  if (!/[&_\r]/.test(written)) return written;
  return written
    .replace(/\r\n?/g, '\n')
    .replace(ENTITY, decodeEntity)
    .replace(ESCAPE, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

function decodeEntity(entity: string, decimal?: string, hex?: string, name?: string): string {
  if (name) return NAMED_ENTITIES[name] ?? entity;
  return String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal));
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

function createParser(listener: XmlListener): Parser {
  let depth = 0;
  return new Parser()
    .on('openTag', (name, attributes) => {
      if (++depth > MAX_DEPTH) throw damaged('its XML is nested too deeply');
      listener.open(withoutPrefix(name), attributes);
    })
    .on('closeTag', (name) => {
      depth--;
      listener.close?.(withoutPrefix(name));
    })
    .on('text', (written) => listener.text?.(written))
    .on('cdata', (text) => listener.text?.(text.replaceAll('&', '&amp;')))
    .on('error', (error) => {
      throw damaged(`its XML is not valid (${error.message})`);
    });
}

function withoutPrefix(name: string): string {
  return name.length > 2 ? name.slice(name.indexOf(':') + 1) : name;
}
