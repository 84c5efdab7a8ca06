import type { InjectionKey, Ref } from 'vue';

/** What an `ActionForm` shares with the `FormField`s inside it. */
export const FORM: InjectionKey<{ names: Set<string>; problems: Ref<Record<string, string>> }> = Symbol();
