import type { Directive } from 'vue';

/** For a step that replaces the control which had the focus: moves it to the step's first field or button. */
export const vFocus: Directive<HTMLElement> = {
  mounted: (step) => step.querySelector<HTMLElement>('input, button')?.focus(),
};
