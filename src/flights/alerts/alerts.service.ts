import { LockMode } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import type { Visit } from '../../auth/visit.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { AppError, forbidden, notFound } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { Catalogue } from '../../platform/i18n/catalogue.js';
import { User } from '../../users/user.entity.js';
import { findAirport } from '../airports/airports.js';
import { localDay } from '../airports/local-time.js';
import { checkTrip } from '../flight-search.js';
import { checkCurrency, checkRoute, MAX_AMOUNT, MIN_AMOUNT } from '../observations/validate.js';
import { FareAlert } from './fare-alert.entity.js';
import { alertIds, type FareAlertCreateInput } from './fare-alert.model.js';

@Injectable()
export class AlertsService {
  constructor(
    private readonly database: Database,
    private readonly catalogue: Catalogue,
    private readonly settings: Settings,
  ) {}

  async create(user: User, input: FareAlertCreateInput, visit: Visit): Promise<FareAlert> {
    const { AUTH_CONFIRMATION, FARE_ALERTS_PER_USER: max } = this.settings;
    if (!user.confirmedAt && AUTH_CONFIRMATION !== 'off') throw forbidden('ALERT_NEEDS_CONFIRMATION');
    const values = {
      ...checked(input),
      userId: user.id,
      locale: this.catalogue.localeFor(visit.acceptLanguage),
    };
    return this.database.transaction(async (em) => {
      // Parallel requests take turns, so that they cannot pass the limit together.
      await em.findOne(User, { id: user.id }, { lockMode: LockMode.PESSIMISTIC_WRITE });
      if ((await em.count(FareAlert, { userId: user.id })) >= max) {
        throw new AppError('BAD_USER_INPUT', 'TOO_MANY_ALERTS', { values: { max } });
      }
      return em.create(FareAlert, values);
    });
  }

  /** Someone else's alert is as absent as one that never was. */
  async delete(user: User, id: number): Promise<void> {
    const deleted = await this.database.transaction((em) =>
      em.nativeDelete(FareAlert, { id, userId: user.id }),
    );
    if (deleted === 0) throw notFound(alertIds.format(id));
  }
}

function checked(
  input: FareAlertCreateInput,
): FareAlertCreateInput & { currency: string; roundTrip: boolean } {
  const currency = (input.currency ?? 'USD').toUpperCase();
  const problems = new FieldProblems().requireRange('below', input.below, MIN_AMOUNT, MAX_AMOUNT);
  checkRoute(input, problems);
  checkTrip(input, problems);
  checkCurrency(currency, problems);
  const today = localDay(findAirport(input.airportDeparture)!.timeZone, Date.now());
  if (Date.parse(input.departsOn) < today) problems.add('departsOn', 'IN_THE_PAST');
  problems.throwIfAny();
  const returnsOn = input.returnsOn ?? null;
  const roundTrip = input.roundTrip ?? returnsOn !== null;
  return { ...input, roundTrip, returnsOn, currency, below: Number(input.below.toFixed(3)) };
}
