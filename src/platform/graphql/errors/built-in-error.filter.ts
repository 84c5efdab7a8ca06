import { type ArgumentsHost, Catch, type ExceptionFilter } from '@nestjs/common';
import { withoutValues } from '../../database/without-values.js';
import { Placement } from '../../runtime/placement.js';
import type { GraphqlContext } from '../context.js';
import { ErrorPresenter } from './error-presenter.js';

/** Keeps the failures of Airside's own operations from Nest's log and an application's filters. */
@Catch()
export class BuiltInErrorFilter implements ExceptionFilter {
  constructor(
    private readonly presenter: ErrorPresenter,
    private readonly placement: Placement,
  ) {}

  catch(error: unknown, host: ArgumentsHost): never {
    // An application's plugins and `formatError` get this one.
    if (this.placement.ownsGraphql) throw withoutValues(error);
    // A stock driver would send a database's error as it is, with the values of its statement.
    const { request } = host.getArgByIndex<GraphqlContext>(2);
    throw this.presenter.asGraphqlError(error, request);
  }
}
