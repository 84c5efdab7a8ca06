<script setup lang="ts">
import {
  Chart,
  type ChartDataset,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  type Scale,
  Tooltip,
  type TooltipItem,
} from 'chart.js';
import { computed, onUnmounted, ref, useTemplateRef, watchPostEffect } from 'vue';
import { DAY, day, dayNumber, money } from '../format';
import type { ExpectedRange, FarePoint, Insight } from './answers';

Chart.register(LineController, LineElement, PointElement, LinearScale, Filler, Legend, Tooltip);

const { points, currency, insight, expected } = defineProps<{
  points: FarePoint[];
  currency: string;
  insight: Insight | null;
  expected?: ExpectedRange;
}>();

type Dataset = ChartDataset<'line'>;

const EXPECTED = 'Expected range';
const canvas = useTemplateRef('canvas');

const darkMode = matchMedia('(prefers-color-scheme: dark)');
const isDark = ref(darkMode.matches);
darkMode.onchange = ({ matches }) => (isDark.value = matches);
onUnmounted(() => (darkMode.onchange = null));

const description = computed(() => {
  const history = `Chart of the lowest fare on each of ${points.length} days`;
  if (!expected) return history;
  return `${history}. Expected range on ${day(expected.on)}: ${expectedAmounts(expected)}`;
});

function expectedAmounts({ low, high }: ExpectedRange): string {
  return `${money(low, currency)} to ${money(high, currency)}`;
}

/** The x axis counts days, so that its ticks fall on dates. */
function lowestFares(color: string): Dataset {
  return {
    label: 'Lowest fare of the day',
    data: points.map(({ at, low }) => ({ x: dayNumber(at), y: low })),
    borderColor: color,
    backgroundColor: color,
    borderWidth: 2,
    pointRadius: points.length > 60 ? 0 : 2.5,
  };
}

/** The day's lowest fare can be gone by its last check. */
function currentFare(color: string): Dataset[] {
  if (!insight || insight.current === points.at(-1)!.low) return [];
  const data = [{ x: dayNumber(insight.asOf), y: insight.current }];
  return [{ label: 'Latest fare', data, borderColor: color, borderWidth: 2, pointRadius: 4 }];
}

/** The band covers the days that it was worked out from. */
function typicalRange(color: string): Dataset[] {
  if (!insight || insight.level === 'UNKNOWN') return [];
  const ends = [points.at(-insight.days) ?? points[0], points.at(-1)!];
  const edge = (y: number): Dataset => ({
    data: ends.map(({ at }) => ({ x: dayNumber(at), y })),
    backgroundColor: `${color}30`,
    borderWidth: 0,
    pointRadius: 0,
    pointHoverRadius: 0,
  });
  return [
    edge(insight.firstQuartile),
    { ...edge(insight.thirdQuartile), label: 'Typical so far', fill: '-1' },
  ];
}

/** A wedge from the current fare. Its edges are dashed, so that colour alone does not set it apart. */
function expectedRange(color: string): Dataset[] {
  if (!expected) return [];
  const edge = (y: number): Dataset => ({
    data: [
      { x: dayNumber(expected.asOf), y: expected.current },
      { x: dayNumber(expected.on), y },
    ],
    borderColor: color,
    backgroundColor: `${color}30`,
    borderWidth: 2,
    borderDash: [5, 4],
    pointRadius: [0, 3],
    pointBackgroundColor: color,
  });
  return [edge(expected.low), { ...edge(expected.high), label: EXPECTED, fill: '-1' }];
}

function hasTooltip({ datasetIndex, dataset, dataIndex }: TooltipItem<'line'>): boolean {
  return datasetIndex === 0 || (dataset.label === EXPECTED && dataIndex === 1);
}

function tooltipLabel({ datasetIndex, parsed }: TooltipItem<'line'>): string {
  return datasetIndex === 0 ? money(parsed.y!, currency) : `Expected: ${expectedAmounts(expected!)}`;
}

/** Left to itself, the chart spreads a lone day over years. */
function roomAroundLoneDay(): { suggestedMin?: number; suggestedMax?: number } {
  if (points.length > 1 || expected) return {};
  const loneDay = dayNumber(points[0].at);
  return { suggestedMin: loneDay - 1, suggestedMax: loneDay + 1 };
}

/** Whole days at even steps, back from the last. */
function spreadTicks(axis: Scale): void {
  const step = Math.ceil((axis.max - axis.min) / (axis.chart.width > 600 ? 7 : 3)) || 1;
  const count = Math.floor((axis.max - axis.min) / step) + 1;
  axis.ticks = Array.from({ length: count }, (_, index) => ({ value: axis.max - index * step })).reverse();
}

watchPostEffect((onCleanup) => {
  const [accent, ahead, color, line] = isDark.value
    ? ['#86b5ff', '#f2b866', '#a3b0c0', '#334052']
    : ['#1d5fc4', '#a85a00', '#536172', '#e3e8ef'];
  const chart = new Chart(canvas.value!, {
    type: 'line',
    data: {
      datasets: [
        lowestFares(accent),
        ...currentFare(accent),
        ...typicalRange(accent),
        ...expectedRange(ahead),
      ],
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: 'nearest', axis: 'x', intersect: false },
      scales: {
        x: {
          type: 'linear',
          bounds: 'data',
          ...roomAroundLoneDay(),
          afterBuildTicks: spreadTicks,
          grid: { display: false },
          title: { display: true, text: 'Day of the price check', color },
          ticks: {
            color,
            maxRotation: 0,
            callback: (x) => day(Number(x) * DAY, { month: 'short', day: 'numeric' }),
          },
        },
        y: {
          grace: '8%',
          grid: { color: line },
          ticks: { color, precision: 0, callback: (y) => money(Number(y), currency, 0) },
        },
      },
      plugins: {
        legend: { align: 'end', labels: { color, boxWidth: 14, filter: ({ text }) => Boolean(text) } },
        tooltip: {
          filter: hasTooltip,
          callbacks: {
            title: (items) => items.map(({ parsed }) => day(parsed.x! * DAY)),
            label: tooltipLabel,
          },
        },
      },
    },
  });
  onCleanup(() => chart.destroy());
});
</script>

<template>
  <div>
    <canvas ref="canvas" role="img" :aria-label="description" />
  </div>
</template>

<style scoped>
div {
  position: relative;
  height: 19rem;
}
</style>
