/** Parses a piece of a document into elements that know their namespace and their place. */
import { XMLParser } from 'fast-xml-parser';
import type { Span } from './outline.js';

export type Namespaces = ReadonlyMap<string, string>;

export interface Attribute {
  /** Empty for no namespace. */
  namespace: string;
  name: string;
  value: string;
}

export interface Element {
  namespace: string;
  name: string;
  attributes: Attribute[];
  children: Element[];
  text: string;
  /** The prefixes in force inside the element. */
  namespaces: Namespaces;
  /** Where the start tag begins in the document. */
  offset: number;
}

type Parsed = Record<string | symbol, unknown>;

const ATTRIBUTES = ':@';
const TEXT = '#text';
const CDATA = '#cdata';
const PLACE = XMLParser.getMetaDataSymbol() as symbol;

// Everything that would interpret a value is off: by default `01067` becomes 1067, and `&#252;` stays.
const parser = new XMLParser({
  preserveOrder: true,
  captureMetaData: true,
  ignoreAttributes: false,
  attributeNamePrefix: '@',
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  cdataPropName: CDATA,
  ignorePiTags: true,
  jPath: false,
});

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function unescape(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(
    /&(?:#(x[\da-fA-F]+|\d+)|(amp|lt|gt|quot|apos));/g,
    (whole, number?: string, name?: string) => {
      if (name) return ENTITIES[name] ?? whole;
      const point = Number(`0${number ?? ''}`);
      return point <= 0x10ffff ? String.fromCodePoint(point) : whole;
    },
  );
}

function resolve(
  qualified: string,
  namespaces: Namespaces,
  unprefixed: string,
): { namespace: string; name: string } {
  const colon = qualified.indexOf(':');
  if (colon === -1) return { namespace: unprefixed, name: qualified };
  const namespace = namespaces.get(qualified.slice(0, colon));
  // An undeclared prefix stays part of the name, which then matches nothing in the standard.
  return namespace === undefined
    ? { namespace: '', name: qualified }
    : { namespace, name: qualified.slice(colon + 1) };
}

function tagOf(parsed: Parsed): string {
  for (const key in parsed) if (key !== ATTRIBUTES) return key;
  return '';
}

function toElement(parsed: Parsed, tag: string, inherited: Namespaces, base: number): Element {
  let namespaces = inherited;
  const others: [string, string][] = [];
  for (const [key, raw] of Object.entries((parsed[ATTRIBUTES] ?? {}) as Record<string, string>)) {
    if (key === '@xmlns' || key.startsWith('@xmlns:'))
      namespaces = new Map(namespaces).set(key.slice(7), unescape(raw));
    else others.push([key.slice(1), unescape(raw)]);
  }
  const { namespace, name } = resolve(tag, namespaces, namespaces.get('') ?? '');
  const element: Element = {
    namespace,
    name,
    attributes: others.map(([key, value]) => ({ ...resolve(key, namespaces, ''), value })),
    children: [],
    text: '',
    namespaces,
    offset: base + ((parsed[PLACE] as { startIndex?: number } | undefined)?.startIndex ?? 0),
  };
  for (const child of parsed[tag] as Parsed[]) {
    const childTag = tagOf(child);
    if (childTag === TEXT) element.text += unescape(child[TEXT] as string);
    else if (childTag === CDATA) element.text += (child[CDATA] as Record<string, string>[])[0]?.[TEXT] ?? '';
    else element.children.push(toElement(child, childTag, namespaces, base));
  }
  return element;
}

/** The parser gave up on a piece; the validator will say why, or the piece uses a name it reserves. */
export class Unparsed extends Error {
  constructor(
    readonly offset: number,
    options: ErrorOptions,
  ) {
    super('A piece of the document could not be parsed', options);
  }
}

/** The parser takes an apostrophe in a processing instruction for a quote, and reads on past its end. */
function withoutQuotesInInstructions(xml: string): string {
  if (!xml.includes('<?')) return xml;
  return xml.replace(/<!\[CDATA\[.*?\]\]>|<!--.*?-->|<\?.*?\?>/gs, (markup) =>
    markup.startsWith('<?') ? markup.replace(/["']/g, ' ') : markup,
  );
}

function parse(xml: string, namespaces: Namespaces, offset: number): Element {
  let parsed: Parsed;
  try {
    [parsed = {}] = parser.parse(withoutQuotesInInstructions(xml)) as Parsed[];
  } catch (cause) {
    if (cause instanceof RangeError) throw cause;
    throw new Unparsed(offset, { cause });
  }
  if (!Array.isArray(parsed[tagOf(parsed)])) throw new Unparsed(offset, {});
  return toElement(parsed, tagOf(parsed), namespaces, offset);
}

export function parseElement(text: string, span: Span, namespaces: Namespaces): Element {
  return parse(text.slice(span.start, span.end), namespaces, span.start);
}

/** The root's name, attributes and namespaces, without its content. */
export function parseStartTag(text: string, span: Span): Element {
  return parse(text.slice(span.start, span.end).replace(/\/?>$/, '/>'), new Map(), span.start);
}
