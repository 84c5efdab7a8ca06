<script setup lang="ts">
import { computed, ref, useId, watch } from 'vue';
import { AirportsDocument } from '../api/generated';
import { useQuery } from '../api/use-query';

const { code } = defineProps<{ label: string; code: string }>();
const emit = defineEmits<{ choose: [code: string] }>();

const id = useId();
/** Undefined while the field just shows the chosen airport. */
const typed = ref<string>();
const active = ref(0);
const matches = useQuery(AirportsDocument, () =>
  typed.value ? { search: typed.value.slice(0, 100) } : null,
);
const options = computed(() => matches.data?.airports ?? []);
const isChoosing = ref(false);

function move(step: number): void {
  if (options.value.length > 0)
    active.value = (active.value + step + options.value.length) % options.value.length;
}

function type(event: Event): void {
  [typed.value, active.value, isChoosing.value] = [(event.target as HTMLInputElement).value, 0, false];
}

// Enter or Tab can come before the matches do, so the choice waits for them.
watch(
  [isChoosing, () => matches.loading],
  () => {
    if (!isChoosing.value || matches.loading) return;
    const chosen = options.value[active.value];
    if (chosen) emit('choose', chosen.code);
    [typed.value, isChoosing.value] = [undefined, false];
  },
  { flush: 'post' },
);
</script>

<template>
  <div class="field">
    <label :for="id">{{ label }}</label>
    <input
      :id
      role="combobox"
      autocomplete="off"
      aria-autocomplete="list"
      placeholder="City or airport"
      :value="typed ?? code"
      :aria-expanded="options.length > 0"
      :aria-controls="`${id}-options`"
      :aria-activedescendant="options.length > 0 ? `${id}-${active}` : undefined"
      @focus="($event.target as HTMLInputElement).select()"
      @input="type"
      @keydown.down.prevent="move(1)"
      @keydown.up.prevent="move(-1)"
      @keydown.enter="isChoosing = true"
      @keydown.esc="typed = undefined"
      @blur="isChoosing = true"
    />
    <ul v-show="options.length > 0" :id="`${id}-options`" role="listbox" :aria-label="`${label} airports`">
      <li
        v-for="(airport, index) in options"
        :id="`${id}-${index}`"
        :key="airport.code"
        role="option"
        :aria-selected="index === active"
        @mousedown.prevent="[active, isChoosing] = [index, true]"
      >
        <strong>{{ airport.code }}</strong> {{ airport.city }}, {{ airport.country }} · {{ airport.name }}
      </li>
    </ul>
    <p v-if="matches.data && options.length === 0" role="status" class="muted">No airport matches.</p>
  </div>
</template>

<style scoped>
ul {
  position: absolute;
  z-index: 1;
  width: 100%;
  margin: 0.25rem 0;
  padding: 0.25rem;
  list-style: none;
  background: var(--card);
  border: 1px solid var(--muted);
  border-radius: 0.4rem;
}
li {
  padding: 0.3rem 0.5rem;
  border-radius: 0.25rem;
  font-size: 0.9rem;
  cursor: pointer;
}
li[aria-selected='true'] {
  color: var(--card);
  background: var(--accent);
}
</style>
