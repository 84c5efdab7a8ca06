import { createRequire } from 'node:module';
import { invalidAnswer } from './failures.js';

/** The part of the DOM that is used here. */
export interface Element {
  localName: string;
  textContent: string;
  attributes: ArrayLike<{ value: string }>;
  childNodes: ArrayLike<Element>;
  /** Empty if there is none. */
  getAttribute(name: string): string;
  getElementsByTagName(name: string): ArrayLike<Element>;
}

interface Parser {
  parseFromString(xml: string, type: string): { documentElement: Element | null };
}

// An import would bring the package's types, which declare a browser's globals for all of Airside.
const { DOMParser } = createRequire(import.meta.url)('@xmldom/xmldom') as {
  DOMParser: new (options: object) => Parser;
};

/** With node-saml's own parser, so that both see the same document. Returns the root. */
export function parseXml(xml: string): Element {
  const refuse = (): never => {
    throw invalidAnswer('The response is not well-formed XML');
  };
  const parser = new DOMParser({ errorHandler: { warning: refuse, error: refuse, fatalError: refuse } });
  return parser.parseFromString(xml, 'text/xml').documentElement ?? refuse();
}

/** The elements that a path of local names leads to, from child to child. */
export function elementsAt(parent: Element, ...[name, ...rest]: [string, ...string[]]): Element[] {
  const children = Array.from(parent.childNodes).filter((node) => node.localName === name);
  const [next, ...further] = rest;
  return next ? children.flatMap((child) => elementsAt(child, next, ...further)) : children;
}
