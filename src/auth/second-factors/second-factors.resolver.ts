import type { Type } from '@nestjs/common';
import { Field, Int, ObjectType } from '@nestjs/graphql';
import { Database } from '../../platform/database/database.js';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import { SignedIn } from '../access/access-rules.js';
import { WhileEnrolling } from '../access/caller-marks.js';
import { CurrentViewer } from '../access/current-user.decorator.js';
import type { Mount } from '../mounting/mount.js';
import type { Viewer } from '../viewer.js';
import { SecondFactors, type SecondFactorsSummary } from './second-factors.js';

@ObjectType('SecondFactors')
export class SecondFactorsModel implements SecondFactorsSummary {
  @Field({ description: 'Whether an authenticator app is set up.' }) totp!: boolean;
  @Field(() => Int) recoveryCodesLeft!: number;
  @Field(() => Int, { description: 'How many there are.' }) passkeys!: number;
  @Field({ description: 'Whether the account must have one. Until it has, it can only enrol.' })
  required!: boolean;
}

export function secondFactorsResolver(mount: Mount): Type {
  @BuiltInResolver()
  class SecondFactorsResolver {
    constructor(
      private readonly factors: SecondFactors,
      private readonly database: Database,
    ) {}

    @SignedIn()
    @WhileEnrolling()
    @mount.query('secondFactors', () => SecondFactorsModel, 'The caller’s second factors.')
    summary(@CurrentViewer() { account, ssoProvider }: Viewer): Promise<SecondFactorsModel> {
      return this.factors.summaryOf(this.database.orm.em.fork(), account, ssoProvider);
    }
  }
  return SecondFactorsResolver;
}
