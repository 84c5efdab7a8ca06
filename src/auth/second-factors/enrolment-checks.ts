import { Injectable, type OnApplicationBootstrap, type Type } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { UsageError } from '../../platform/errors/usage-error.js';
import { Subscriptions } from '../../platform/events/subscriptions.js';
import { Log } from '../../platform/telemetry/log.js';
import { SecretCipher } from '../encryption/secret-cipher.js';
import { SignInAttempt } from '../hooks/vetoes.js';
import type { Mount } from '../mounting/mount.js';

/** Says at the start where a kind's operations and the settings would make second factors go wrong. */
export function enrolmentChecks(mount: Mount): Type {
  const { name, entity } = mount.options;
  const offersTotp = mount.offers('totpBegin') && mount.offers('totpConfirm');
  const offersPasskeys = mount.offers('passkeyRegisterBegin') && mount.offers('passkeyRegister');

  @Injectable()
  class EnrolmentChecks implements OnApplicationBootstrap {
    constructor(
      private readonly settings: Settings,
      private readonly database: Database,
      private readonly cipher: SecretCipher,
      private readonly subscriptions: Subscriptions,
      private readonly log: Log,
    ) {
      if (this.isRequired() && !offersTotp && !offersPasskeys)
        throw new UsageError(
          this.cannotEnrol('Mount totpBegin and totpConfirm, or passkeyRegisterBegin and passkeyRegister'),
        );
    }

    onApplicationBootstrap(): void {
      if (this.isRequired() && !this.hasSettingsToEnrol())
        this.log.warn(
          this.cannotEnrol('Set ENCRYPTION_KEY for authenticator apps, or PUBLIC_URL for passkeys'),
        );
      if (this.hasLoginChecksAtRisk()) {
        this.log.warn(
          `The account "${name}" has its own login, but a sign-in with a second factor ends in another operation, ` +
            'so what follows LoginService.logIn does not run. Put such checks in a @BeforeSignIn() veto, or skip totpConfirm and passkeyRegister.',
        );
      }
    }

    private isRequired(): boolean {
      const { AUTH_SECOND_FACTOR: requiredOf } = this.settings;
      const hasRoles = 'role' in this.database.orm.getMetadata(entity).properties;
      return mount.offers('login') && (requiredOf === 'everyone' || (requiredOf === 'admins' && hasRoles));
    }

    private hasSettingsToEnrol(): boolean {
      return (offersPasskeys && this.settings.relyingParty !== null) || (offersTotp && this.cipher.hasKey);
    }

    private hasLoginChecksAtRisk(): boolean {
      const hasOwnLogin = mount.offers('login') && !mount.isBuiltIn('login');
      const hasVeto = this.subscriptions.inRole('veto').some(({ type }) => type === SignInAttempt);
      return hasOwnLogin && !hasVeto && (offersTotp || offersPasskeys);
    }

    private cannotEnrol(cure: string): string {
      return `AUTH_SECOND_FACTOR is ${this.settings.AUTH_SECOND_FACTOR}, but the account "${name}" could never enrol. ${cure}.`;
    }
  }
  return EnrolmentChecks;
}
