import supertest from 'supertest';

/** A GraphQL client of one server, with fixed headers. */
export class Client {
  constructor(
    readonly url,
    readonly headers = {},
    readonly route = '/graphql',
  ) {}

  get http() {
    return supertest(this.url);
  }

  with(headers) {
    return new Client(this.url, { ...this.headers, ...headers }, this.route);
  }

  bearer(token) {
    return this.with({ authorization: `Bearer ${token}` });
  }

  at(route) {
    return new Client(this.url, this.headers, route);
  }

  /** The whole response. */
  send(query, variables?) {
    return this.http.post(this.route).set(this.headers).send({ query, variables });
  }

  /** The data of an operation that must succeed. */
  async data(query, variables?) {
    const { body } = await this.send(query, variables);
    if (body.errors || !body.data) throw new Error(`Expected data, got ${JSON.stringify(body)}`);
    return body.data;
  }

  /** The first error of an operation that must fail, with its extensions spread. */
  async error(query, variables?) {
    const { body } = await this.send(query, variables);
    if (!body.errors) throw new Error(`Expected an error, got ${JSON.stringify(body)}`);
    return { message: body.errors[0].message, ...body.errors[0].extensions };
  }

  /** The problems of an invalid input, as `field:REASON`. */
  async problems(query, variables?) {
    const error = await this.error(query, variables);
    if (error.code !== 'BAD_USER_INPUT')
      throw new Error(`Expected BAD_USER_INPUT, got ${JSON.stringify(error)}`);
    return error.fields.map(({ field, reason }) => `${field}:${reason}`);
  }

  async isSignedIn() {
    const { body } = await this.send('{ me { id } }');
    if (body.errors && body.errors[0].extensions.code !== 'UNAUTHENTICATED')
      throw new Error(JSON.stringify(body));
    return !body.errors;
  }
}
