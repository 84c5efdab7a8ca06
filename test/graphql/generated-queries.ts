import {
  getNamedType,
  getNullableType,
  isCompositeType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
} from 'graphql';

const BY_NAME = {
  limit: [2, 3, 0, -1],
  first: [1, 3, -1],
  last: [2],
  offset: [0, 1],
  userId: [1, 2, 404],
  accountId: [4, 5],
  after: ['nonsense'],
  before: ['nonsense'],
  categoryId: ['category_1', 'bad'],
  search: ['fare', 'bos'],
  airportDeparture: ['JFK', 'jfk'],
  airportArrival: ['SFO'],
  from: ['2020-01-01'],
  to: ['2099-01-01', '2019-01-01'],
  startDate: [new Date().toISOString()],
  endDate: ['2099-01-01'],
  currency: ['USD', 'XYZ'],
  airline: ['Synthetic Air'],
};
const BY_TYPE = {
  Boolean: [false, true],
  Int: [1, 2, 4],
  ID: ['post_1', '2', '4', 'category_1', 'flight_1', 'post_404', 'bad'],
  String: ['user'],
  Date: [new Date(Date.now() + 10 * 86_400_000).toISOString().slice(0, 10)],
  DateTime: ['2019-02-01T11:30:00Z'],
};

/** Writes a valid query from a schema, with `next(n)` choosing a number under n at every turn. */
export class QueryWriter {
  variables = {};
  private definitions = [];
  private fragments = [];
  private names = 0;

  constructor(
    private schema,
    private next,
  ) {}

  query() {
    const body = this.selections(this.schema.getQueryType(), 4);
    return `query ${this.definitions.length > 0 ? `(${this.definitions})` : ''} ${body} ${this.fragments.join(' ')}`;
  }

  private pick(choices) {
    return choices[this.next(choices.length)];
  }

  private selections(type, depth) {
    return `{ ${Array.from({ length: 1 + this.next(4) }, () => this.selection(type, depth)).join(' ')} }`;
  }

  private selection(type, depth) {
    const form = this.next(12);
    if (form === 0) return '__typename';
    if (depth > 0 && (form < 3 || (type.name === 'Node' && form < 9))) {
      const on = this.pick([
        type,
        ...(type.name === 'Node' ? this.schema.getPossibleTypes(type) : (type.getInterfaces() ?? [])),
      ]);
      if (form === 1) return `... on ${on} ${this.selections(on, depth - 1)}`;
      const name = `F${this.names++}`;
      this.fragments.push(`fragment ${name} on ${on} ${this.selections(on, depth - 1)}`);
      return `...${name}`;
    }
    const all = Object.values(type.getFields());
    const [branches, leaves] = [true, false].map((wanted) =>
      all.filter((field) => isCompositeType(getNamedType(field.type)) === wanted),
    );
    const failing = all.filter(({ name }) => name === 'authenticationToken');
    const choices =
      depth > 0 && branches.length > 0 && (leaves.length === 0 || form % 2)
        ? branches
        : [...leaves, ...failing, ...failing];
    return choices.length > 0 ? this.field(this.pick(choices), depth) : '__typename';
  }

  private field({ name, args, type }, depth) {
    const given = this.chosen(args).map((arg) => `${arg.name}: ${this.argument(arg)}`);
    // Without an alias, repeated fields merge; with differing arguments they could not.
    const alias = args.length > 0 || this.next(5) === 0 ? `a${this.names++}: ` : '';
    const children = isCompositeType(getNamedType(type))
      ? this.selections(getNamedType(type), depth - 1)
      : '';
    return `${alias}${name}${given.length > 0 ? `(${given})` : ''} ${children}`;
  }

  // A start date keeps the fares few.
  private chosen(inputs) {
    return inputs.filter(
      ({ name, type }) =>
        isNonNullType(type) || name === 'startDate' || this.next(name === 'limit' ? 2 : 6) === 0,
    );
  }

  /** A literal, or a variable that is given, null, omitted or defaulted. */
  private argument(input) {
    const form = this.next(12);
    if (form < 6) return this.literal(input);
    const name = `v${this.names++}`;
    const isOptional = !isNonNullType(input.type);
    const byDefault =
      form === 6 && !isInputObjectType(getNamedType(input.type)) ? ` = ${this.literal(input)}` : '';
    this.definitions.push(`$${name}: ${input.type}${byDefault}`);
    if (form === 7 && isOptional) this.variables[name] = null;
    else if (!byDefault && !(form === 8 && isOptional)) this.variables[name] = this.value(input);
    return `$${name}`;
  }

  private literal(input) {
    const type = getNamedType(input.type);
    if (!isInputObjectType(type))
      return isEnumType(type) ? this.value(input) : JSON.stringify(this.value(input));
    return `{ ${this.chosen(Object.values(type.getFields())).map((field) => `${field.name}: ${this.argument(field)}`)} }`;
  }

  private value({ name, type: wrapped }) {
    const type = getNamedType(wrapped);
    if (isListType(getNullableType(wrapped))) return [1, 2, 3].map(() => this.value({ name, type }));
    if (isEnumType(type)) return this.pick(type.getValues()).name;
    if (!isInputObjectType(type)) return this.pick(BY_NAME[name] ?? BY_TYPE[type.name]);
    return Object.fromEntries(
      this.chosen(Object.values(type.getFields())).map((field) => [field.name, this.value(field)]),
    );
  }
}
