import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  Kind,
  type SelectionSetNode,
} from 'graphql';
import type { Settings } from '../../config/settings.js';
import { fragmentsOf } from '../fragments.js';
import { limitExceeded } from './limit-exceeded.js';

// The standard introspection query is 15 deep, whatever MAX_DEPTH is.
const INTROSPECTION_DEPTH = 20;
const INTROSPECTION_MARK = '#';
// An alias in an introspection query can repeat most of the schema.
const ALIASES_PER_SCHEMA_COPY = 10;
// Validation compares every two selections that merge. This many comparisons count as one field.
const COMPARISONS_PER_FIELD = 10;
const MAX_NESTED_FRAGMENTS = 100;

/** Walks a document with its fragments expanded, and stops at the first limit, so a bomb costs no more than the limit. */
export class DocumentShape {
  private readonly fragments: Map<string, FragmentDefinitionNode>;
  private readonly walked = new Set<FragmentDefinitionNode>();
  private readonly open = new Set<FragmentDefinitionNode>();
  private readonly timesSelected = new Map<string, number>();
  private fields = 0;
  private aliases = 0;

  constructor(
    private readonly document: DocumentNode,
    private readonly settings: Settings,
  ) {
    this.fragments = fragmentsOf(document);
  }

  check(): void {
    const { definitions } = this.document;
    for (const [index, definition] of definitions.entries()) {
      if (definition.kind === Kind.OPERATION_DEFINITION)
        this.walk(definition.selectionSet, `${index}`, this.settings.MAX_DEPTH);
    }
    // Fragments that nothing uses are validated too.
    for (const [index, definition] of definitions.entries()) {
      if (definition.kind === Kind.FRAGMENT_DEFINITION && !this.walked.has(definition)) {
        this.walkFragment(definition, `${index}`, this.settings.MAX_DEPTH);
      }
    }
  }

  private walk({ selections }: SelectionSetNode, path: string, depthLeft: number): void {
    for (const selection of selections) {
      if (selection.kind === Kind.FIELD) {
        this.walkField(selection, path, depthLeft);
        continue;
      }
      this.count(`${path}...`);
      if (selection.kind === Kind.INLINE_FRAGMENT) this.walk(selection.selectionSet, path, depthLeft);
      else this.walkFragment(this.fragments.get(selection.name.value), path, depthLeft);
    }
  }

  private walkField({ name, alias, selectionSet }: FieldNode, parent: string, depthLeft: number): void {
    if (depthLeft === 0) throw limitExceeded(this.settings, 'MAX_DEPTH');
    const startsIntrospection =
      (name.value === '__schema' || name.value === '__type') && !parent.includes('.');
    const copiesSchema = name.value === '__schema' || (selectionSet && parent.includes(INTROSPECTION_MARK));
    if (alias) this.aliases += copiesSchema ? ALIASES_PER_SCHEMA_COPY : 1;
    if (this.aliases > this.settings.MAX_ALIASES) throw limitExceeded(this.settings, 'MAX_ALIASES');
    const path = `${parent}.${(alias ?? name).value}${startsIntrospection ? INTROSPECTION_MARK : ''}`;
    this.count(path);
    if (selectionSet)
      this.walk(selectionSet, path, startsIntrospection ? INTROSPECTION_DEPTH : depthLeft - 1);
  }

  // An unknown fragment, or a cycle, is left for validation to explain.
  private walkFragment(fragment: FragmentDefinitionNode | undefined, path: string, depthLeft: number): void {
    if (!fragment || this.open.has(fragment)) return;
    if (this.open.size === MAX_NESTED_FRAGMENTS) throw limitExceeded(this.settings, 'MAX_DEPTH');
    this.walked.add(fragment);
    this.open.add(fragment);
    this.walk(fragment.selectionSet, path, depthLeft);
    this.open.delete(fragment);
  }

  private count(path: string): void {
    const earlier = this.timesSelected.get(path) ?? 0;
    this.timesSelected.set(path, earlier + 1);
    this.fields += 1 + earlier / COMPARISONS_PER_FIELD;
    if (this.fields > this.settings.MAX_FIELDS) throw limitExceeded(this.settings, 'MAX_FIELDS');
  }
}
