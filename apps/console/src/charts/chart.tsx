import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import { amount, figure } from '../text/numbers';
import { dateTime } from '../text/times';
import { drawMarks, type Limit, type Moment } from './marks';

export interface Line {
  label: string;
  /** `edge` lines come in pairs, upper first, with a band between them. */
  style: 'solid' | 'second' | 'dashed' | 'edge' | 'dots' | 'doubted';
  points: [x: number, y: number][];
  stepped?: boolean;
}

interface Props {
  title: string;
  unit: string;
  lines: Line[];
  limits?: Limit[];
  moments?: Moment[];
  /** Follows the title. */
  note?: string;
  /** Epoch milliseconds unless this names another unit. */
  xUnit?: string;
  span?: [from: number, to: number];
  height?: number;
  /** Dragging across the chart calls this instead of magnifying what is loaded. */
  onZoom?: (from: number, to: number) => void;
}

const INK = '#2b3138';
const STYLES: Record<Line['style'], uPlot.Series> = {
  solid: { stroke: INK, width: 1.5 },
  second: { stroke: '#2f6690', width: 1.5, dash: [5, 3] },
  dashed: { stroke: INK, width: 1.5, dash: [6, 4] },
  edge: { stroke: '#8b949e', width: 1 },
  dots: { stroke: INK, paths: () => null, points: { show: true, size: 4, fill: INK } },
  // A sentinel would flatten the curve, so these do not widen the scale.
  doubted: { auto: false, stroke: '#8a5a00', paths: () => null, points: { show: true, size: 8, fill: '#f0a800' } },
};
const AXIS: uPlot.Axis = {
  stroke: '#525a63',
  font: '12px system-ui, sans-serif',
  grid: { stroke: '#e6e8eb', width: 1 },
  ticks: { show: false },
};

/** Year first and on a 24-hour clock, like all times in the console. */
const TIME_TICKS = [
  [28 * 86_400e3, '{MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [86_400e3, '{D} {MMM}', '\n{YYYY}', null, null, null, null, null, 1],
  [60e3, '{HH}:{mm}', '\n{D} {MMM}', null, '\n{D} {MMM}', null, null, null, 1],
  [1e3, '{HH}:{mm}:{ss}', '\n{D} {MMM}', null, '\n{D} {MMM}', null, null, null, 1],
  [1, '{ss}.{fff}', '\n{HH}:{mm}', null, null, null, null, '\n{HH}:{mm}', null, 1],
];

function dataOf(lines: Line[]): uPlot.AlignedData {
  return uPlot.join(lines.map(({ points }) => [points.map(([x]) => x), points.map(([, y]) => y)]));
}

function optionsOf(props: () => Props, width: number): uPlot.Options {
  const { lines, unit, xUnit, height = 220, onZoom } = props();
  const edge = lines.findIndex(({ style }) => style === 'edge') + 1;
  return {
    width,
    height,
    ms: 1,
    padding: [12, 24, 0, 0],
    cursor: { y: false, drag: { x: true, y: false, setScale: !onZoom } },
    scales: {
      x: { time: !xUnit, range: (_plot, min, max) => props().span ?? [min, max] },
      y: {
        // The limits stay in view, so that the room left shows at a glance.
        range(_plot, min, max) {
          const values = [0, min ?? 0, max ?? 0, ...(props().limits ?? []).map(({ value }) => value)];
          const [low, high] = [Math.min(...values), Math.max(...values)];
          const margin = (high - low) * 0.1 || 1;
          return [low < 0 ? low - margin : 0, high + margin];
        },
      },
    },
    axes: [
      {
        ...AXIS,
        space: 70,
        size: xUnit ? 30 : 44,
        values: xUnit ? (_plot, ticks) => ticks.map((x) => amount(x, xUnit)) : TIME_TICKS,
      },
      { ...AXIS, size: 62, values: (_plot, ticks) => ticks.map(figure) },
    ],
    series: [
      { label: 'Time', value: (_plot, x) => (xUnit ? amount(x, xUnit) : dateTime(x, 'seconds')) },
      ...lines.map(({ label, style, stepped }): uPlot.Series => ({
        label,
        value: (_plot, y) => amount(y, unit),
        ...(stepped && { paths: uPlot.paths.stepped!({ align: 1 }) }),
        ...((style === 'edge' || style === 'dashed') && { points: { show: false } }),
        ...STYLES[style],
      })),
    ],
    bands: edge > 0 ? [{ series: [edge, edge + 1], fill: 'rgba(110, 120, 132, 0.22)' }] : [],
    hooks: {
      draw: [(plot) => drawMarks(plot, props().limits ?? [], props().moments ?? [], unit)],
      setSelect: [
        (plot) => {
          const { left, width } = plot.select;
          if (!onZoom || width < 4) return;
          props().onZoom?.(plot.posToVal(left, 'x'), plot.posToVal(left + width, 'x'));
          plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        },
      ],
    },
  };
}

/** What a reader who cannot see the chart is told. */
function describe({ title, unit, lines, limits = [] }: Props): string {
  const values = lines.flatMap(({ points }) => points.map(([, y]) => y));
  const [low, high] = [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  const marks = limits.map(({ label, value }) => ` ${label}: ${amount(value, unit)}.`);
  return `${title}, from ${amount(low, unit)} to ${amount(high, unit)}.${marks.join('')}`;
}

export function Chart(props: Props): VNode {
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const latest = useRef(props);
  latest.current = props;

  useLayoutEffect(() => {
    const element = box.current!;
    const made = new uPlot(
      optionsOf(() => latest.current, element.clientWidth),
      dataOf(props.lines),
      element,
    );
    plot.current = made;
    const resizes = new ResizeObserver(() => made.setSize({ width: element.clientWidth, height: made.height }));
    resizes.observe(element);
    return () => {
      resizes.disconnect();
      made.destroy();
    };
  }, [props.lines.map(({ label }) => label).join()]);
  // By content, so that a page that is drawn again does not undo the reader's zoom.
  useLayoutEffect(
    () => plot.current?.setData(dataOf(props.lines)),
    [JSON.stringify([props.lines, props.limits, props.span])],
  );

  return (
    <figure class="chart">
      <figcaption>
        {props.title} {props.unit && <span class="quiet">({props.unit})</span>}
        {props.note && <small>{props.note}</small>}
      </figcaption>
      <div ref={box} role="img" aria-label={describe(props)} />
    </figure>
  );
}
