<script setup lang="ts">
import { ref } from 'vue';
import { currentFactors, type Factors } from '../account/enrolment';
import { mutate } from '../api/client';
import { offers } from '../features';
import { BeginTotpDocument, RemoveTotpDocument, ReplaceRecoveryCodesDocument } from './generated';
import SensitiveForm from './SensitiveForm.vue';
import ShownOnce from './ShownOnce.vue';
import TotpSetup from './TotpSetup.vue';

defineProps<{ factors: Factors }>();

const setup = ref<{ secret: string; uri: string }>();
const recoveryCodes = ref<string[]>();

async function begin(): Promise<void> {
  const { secret, uri } = (await mutate(BeginTotpDocument, {})).userTotpBegin!;
  setup.value = { secret, uri };
}

function showCodes(codes: string[]): void {
  setup.value = undefined;
  recoveryCodes.value = codes;
  // The codes are given only once, so a failure to refresh the counts must not take them off the page.
  void currentFactors().catch(() => undefined);
}

async function replaceCodes(): Promise<void> {
  const { userReplaceRecoveryCodes } = await mutate(ReplaceRecoveryCodesDocument, {});
  showCodes(userReplaceRecoveryCodes!.recoveryCodes);
}

async function remove(): Promise<void> {
  await mutate(RemoveTotpDocument, {});
  await currentFactors();
}
</script>

<template>
  <section class="card" aria-label="Authenticator app">
    <h2>Authenticator app</h2>
    <TotpSetup v-if="setup" v-bind="setup" @confirmed="showCodes" @cancel="setup = undefined" />
    <ShownOnce
      v-else-if="recoveryCodes"
      :secrets="recoveryCodes"
      label="Recovery codes"
      file-name="recovery-codes.txt"
      @done="recoveryCodes = undefined"
    >
      Save these recovery codes now: they are not shown again. If you lose the app, each signs you in once.
    </ShownOnce>
    <template v-else-if="factors.totp">
      <p><strong class="good">On.</strong> Signing in with your password takes a code as well.</p>
      <p :class="{ caution: factors.recoveryCodesLeft < 3 }">
        Recovery codes left: {{ factors.recoveryCodesLeft }}
      </p>
      <div class="actions">
        <SensitiveForm
          v-if="offers('replaceRecoveryCodes')"
          label="New recovery codes"
          look="quiet"
          question="Make new recovery codes? The old ones stop working."
          :action="replaceCodes"
        />
        <SensitiveForm label="Replace app" look="quiet" :action="begin" />
        <SensitiveForm
          v-if="offers('totpRemove')"
          label="Remove app"
          look="quiet"
          question="Remove the authenticator app and its recovery codes?"
          :action="remove"
        />
      </div>
    </template>
    <template v-else>
      <p>With an app on your phone, signing in also takes a six-digit code.</p>
      <SensitiveForm label="Set up an app" :action="begin" />
    </template>
  </section>
</template>
