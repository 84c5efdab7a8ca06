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
} from 'chart.js';
import { onUnmounted, ref, useTemplateRef, watchPostEffect } from 'vue';
import type { FaresQuery } from '../api/generated';
import { day, money } from '../format';

Chart.register(LineController, LineElement, PointElement, LinearScale, Filler, Legend, Tooltip);

const { points, insight } = defineProps<{
  points: FaresQuery['fareHistory']['points'];
  insight: NonNullable<FaresQuery['fareInsight']>;
}>();

const DAY = 86_400_000;
const canvas = useTemplateRef('canvas');

const darkMode = matchMedia('(prefers-color-scheme: dark)');
const isDark = ref(darkMode.matches);
darkMode.onchange = ({ matches }) => (isDark.value = matches);
onUnmounted(() => (darkMode.onchange = null));

/** The x axis counts days, so that its ticks fall on dates. */
function datasets(color: string): ChartDataset<'line'>[] {
  const lows = points.map(({ at, low }) => ({ x: Date.parse(at) / DAY, y: low }));
  const lowest = {
    label: 'Lowest fare of the day',
    data: lows,
    borderColor: color,
    backgroundColor: color,
    borderWidth: 2,
    pointRadius: lows.length > 60 ? 0 : 2.5,
  };
  if (insight.level === 'UNKNOWN') return [lowest];
  // The range covers the days that it was worked out from.
  const edge = (y: number): ChartDataset<'line'> => ({
    data: [lows.at(-insight.days) ?? lows[0], lows.at(-1)!].map(({ x }) => ({ x, y })),
    backgroundColor: `${color}30`,
    borderWidth: 0,
    pointRadius: 0,
    pointHoverRadius: 0,
  });
  return [
    lowest,
    edge(insight.firstQuartile),
    { ...edge(insight.thirdQuartile), label: 'Typical range', fill: '-1' },
  ];
}

/** Whole days at even steps, back from the newest. */
function spreadTicks(axis: Scale): void {
  const step = Math.ceil((axis.max - axis.min) / (axis.chart.width > 600 ? 6 : 3)) || 1;
  const count = Math.floor((axis.max - axis.min) / step) + 1;
  axis.ticks = Array.from({ length: count }, (_, index) => ({ value: axis.max - index * step })).reverse();
}

watchPostEffect((onCleanup) => {
  const [accent, color, line] = isDark.value
    ? ['#86b5ff', '#a3b0c0', '#334052']
    : ['#1d5fc4', '#536172', '#e3e8ef'];
  const chart = new Chart(canvas.value!, {
    type: 'line',
    data: { datasets: datasets(accent) },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: 'nearest', axis: 'x', intersect: false },
      scales: {
        x: {
          type: 'linear',
          bounds: 'data',
          afterBuildTicks: spreadTicks,
          grid: { display: false },
          title: { display: true, text: 'Day the fare was seen', color },
          ticks: {
            color,
            maxRotation: 0,
            callback: (x) => day(Number(x) * DAY, { month: 'short', day: 'numeric' }),
          },
        },
        y: {
          grace: '8%',
          grid: { color: line },
          ticks: { color, precision: 0, callback: (y) => money(Number(y), insight.currency, 0) },
        },
      },
      plugins: {
        legend: { align: 'end', labels: { color, boxWidth: 14, filter: ({ text }) => Boolean(text) } },
        tooltip: {
          filter: ({ datasetIndex }) => datasetIndex === 0,
          callbacks: {
            title: (items) => items.map(({ parsed }) => day(parsed.x! * DAY)),
            label: ({ parsed }) => money(parsed.y!, insight.currency),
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
    <canvas
      ref="canvas"
      role="img"
      :aria-label="`Chart of the lowest fare on each of ${points.length} days`"
    />
  </div>
</template>

<style scoped>
div {
  position: relative;
  height: 19rem;
}
</style>
