/** The CONSORT diagram. Each box is a sum, so that a reader can check it. */
import type { TrialAccount } from '../../../cohort/account/account.js';
import type { Flow, FlowBranch, FlowPeriod, Loss } from '../../../cohort/account/flow.js';
import { distinct } from '../../../cohort/known.js';
import { counted } from '../../../core/wording.js';
import { sum } from '../../../dsp/descriptive.js';
import { FAINT, INK, MUTED } from '../../kit/colour.js';
import { type Drawing, stroke, text } from '../../kit/drawing.js';
import { type Content, type Markup, svg } from '../../kit/markup.js';
import type { Figure } from '../../kit/page.js';
import { wrapped } from '../../kit/wrap.js';
import { FATE_WORDS } from './words.js';

/** It fits a printed page without shrinking. */
const MOST_WIDTH = 900;
/** On a phone, the next column still shows that there is more. */
const MOST_BOX_WIDTH = 290;
/** More arms or sequences go on in another figure, as do boxes beyond the height of a printed page. */
const MOST_COLUMNS = 4;
const MOST_HEIGHT = 1200;
const MOST_REASONS = 3;
const [GAP, ARROW, PADDING, COUNT_WIDTH, INDENT] = [14, 26, 9, 34, 8];

const STYLES = {
  title: { size: 12.5, height: 18, colour: INK, bold: true, indent: 0, mostLines: 3 },
  item: { size: 12, height: 17, colour: INK, bold: false, indent: 0, mostLines: 2 },
  total: { size: 12, height: 19, colour: INK, bold: true, indent: 0, mostLines: 2 },
  note: { size: 11, height: 14, colour: MUTED, bold: false, indent: INDENT, mostLines: 2 },
  names: { size: 11, height: 14, colour: MUTED, bold: false, indent: 0, mostLines: 4 },
} as const;

interface Line {
  readonly style: keyof typeof STYLES;
  readonly words: string;
  readonly count?: string;
}

type Box = readonly Line[];

const title = (words: string): Line => ({ style: 'title', words });
const note = (words: string): Line => ({ style: 'note', words });
const item = (words: string, count: number, sign = ''): Line => ({ style: 'item', words, count: sign + count });
const total = (words: string, count: number): Line => ({ style: 'total', words, count: String(count) });
const ifAny = (count: number, line: Line): Line[] => (count > 0 ? [line] : []);

/** The commonest first. */
function reasonLines(reasons: readonly string[]): Line[] {
  if (!reasons.some(Boolean)) return [];
  const tally = distinct(reasons)
    .map((reason) => ({ reason, count: reasons.filter((other) => other === reason).length }))
    .sort((a, b) => b.count - a.count);
  const shown = tally.length > MOST_REASONS ? tally.slice(0, MOST_REASONS - 1) : tally;
  const others = reasons.length - sum(shown.map(({ count }) => count));
  return [
    ...shown.map(({ reason, count }) => note(`${reasons.length > 1 ? `${count} × ` : ''}${reason || 'no reason'}`)),
    ...ifAny(others, note(`${others} × other reasons`)),
  ];
}

const lossLines = (losses: readonly Loss[]): Line[] =>
  losses.flatMap(({ fate, reasons }) => [item(FATE_WORDS[fate], reasons.length, '−'), ...reasonLines(reasons)]);

function untilReceived({ planned, repeats, notSlept, received }: FlowPeriod): Line[] {
  return [
    item('Nights planned', planned),
    ...ifAny(repeats, item('Repeats', repeats, '+')),
    ...lossLines(notSlept),
    total('Received', received),
  ];
}

function untilAnalysed({ visit, lost, analysed, otherCondition, otherOrder }: FlowPeriod): Line[] {
  return [
    ...lossLines(lost),
    total('Nights analysed', analysed),
    ...ifAny(otherCondition, note(`${otherCondition} ran another condition`)),
    ...ifAny(visit === null ? 0 : otherOrder, note(`${otherOrder} slept in another period`)),
  ];
}

function analysisBox({ allocated, withdrawn, withoutNights, analysed, withdrawnLater }: FlowBranch): Box {
  return [
    title('Analysis'),
    item('People allocated', allocated),
    ...lossLines(withdrawn.length > 0 ? [{ fate: 'withdrawn', reasons: withdrawn }] : []),
    ...ifAny(withoutNights, item('No night analysed', withoutNights, '−')),
    total('People analysed', analysed),
    ...ifAny(withdrawnLater.length, note(`${withdrawnLater.length} of them withdrew:`)),
    ...reasonLines(withdrawnLater.map((reason) => reason || 'no reason')),
  ];
}

function armBoxes(arm: FlowBranch): Box[] {
  const [period] = arm.periods;
  return [
    [title(`Allocated to ${period.condition}`), item('People', arm.allocated)],
    [title('Intervention'), ...untilReceived(period)],
    [title('Follow-up'), item('Nights received', period.received), ...untilAnalysed(period)],
    analysisBox(arm),
  ];
}

function sequenceBoxes(sequence: FlowBranch, index: number): Box[] {
  return [
    [
      title(`Allocated to sequence ${index + 1}`),
      { style: 'names', words: sequence.conditions.join(' → ') },
      item('People', sequence.allocated),
    ],
    ...sequence.periods.map((period) => [
      title(`Period ${period.visit}: ${period.condition}`),
      ...untilReceived(period),
      ...untilAnalysed(period),
    ]),
    analysisBox(sequence),
  ];
}

function lastBox({ added, analysed }: Flow): Box {
  return [
    title('Analysed in the whole trial'),
    item('People', analysed.people),
    ...ifAny(added.people, note(`${added.people} not in the trial's record`)),
    item('Nights', analysed.nights),
    ...ifAny(added.nights, note(`${added.nights} added to the table, and in no box above`)),
  ];
}

/** The text of a box, without its frame. */
function lettered(box: Box, width: number): Drawing {
  let y = PADDING - 3;
  const body = box.map(({ style, words, count }) => {
    const { height, indent, mostLines, ...font } = STYLES[style];
    const room = width - 2 * PADDING - indent - (count === undefined ? 0 : COUNT_WIDTH);
    const lines = wrapped(words, font.bold ? room / 1.07 : room, font.size, mostLines);
    const top = y + (style === 'total' ? 2 : 0);
    y = top + lines.length * height;
    return [
      style === 'total' && stroke(PADDING, top, width - PADDING, top, FAINT),
      lines.map((line, i) => text(PADDING + indent, top + (i + 0.5) * height, line, { ...font, anchor: 'start' })),
      count !== undefined && text(width - PADDING, top + height / 2, count, { ...font, anchor: 'end' }),
    ];
  });
  return { width, height: y + PADDING - 3, body: svg`${body}` };
}

function framed({ width, height, body }: Drawing, x: number, y: number, fill = 'white'): Markup {
  return svg`<g transform="translate(${x} ${y})"><rect width="${width}" height="${height}" rx="4" fill="${fill}" stroke="${MUTED}"/>${body}</g>`;
}

function arrow(x: number, from: number, to: number): Content {
  return [stroke(x, from, x, to - 5, MUTED, 1.2), svg`<path d="M${x - 4} ${to - 7}h8l-4 7z" fill="${MUTED}"/>`];
}

const heightOf = (row: readonly Drawing[]): number => Math.max(...row.map(({ height }) => height));

/** Columns of boxes between a first box and a last, either of which another figure may hold. */
function diagram(rows: readonly (readonly Drawing[])[], first: Box | null, last: Box | null): Drawing {
  const boxWidth = rows[0][0].width;
  const lefts = rows[0].map((_, i) => 1 + i * (boxWidth + GAP));
  const middles = lefts.map((left) => left + boxWidth / 2);
  const width = lefts.length * (boxWidth + GAP) - GAP + 2;
  const body: Content[] = [];
  let y = 1;
  const across = (): Markup => stroke(middles[0], y, middles[middles.length - 1], y, MUTED, 1.2);
  const addEnd = (box: Box): void => {
    const drawing = lettered(box, Math.min(MOST_BOX_WIDTH, width - 2));
    body.push(framed(drawing, (width - drawing.width) / 2, y, '#edf5fb'));
    y += drawing.height;
  };
  if (first) {
    addEnd(first);
    body.push(stroke(width / 2, y, width / 2, y + ARROW / 2, MUTED, 1.2));
    y += ARROW / 2;
    body.push(across());
  }
  let ends = middles.map(() => y);
  for (const row of rows) {
    const top = y + ARROW - 6;
    body.push(row.map((box, i) => [arrow(middles[i], ends[i], top), framed(box, lefts[i], top)]));
    ends = row.map(({ height }) => top + height);
    y = top + heightOf(row);
  }
  y += ARROW / 2;
  body.push(middles.map((x, i) => stroke(x, ends[i], x, y, MUTED, 1.2)));
  if (last) {
    body.push(across(), arrow(width / 2, y, y + ARROW - 6));
    y += ARROW - 6;
    addEnd(last);
  }
  return { width, height: Math.ceil(y + 1), body: svg`${body}` };
}

/** Rows in order, as many to a page as fit beside the first box and the last. */
function pagesOf(rows: readonly Drawing[][]): Drawing[][][] {
  const room = MOST_HEIGHT - 240;
  const pages: Drawing[][][] = [];
  let used = Infinity;
  for (const row of rows) {
    const height = heightOf(row) + ARROW;
    if (used + height > room) {
      pages.push([]);
      used = 0;
    }
    pages[pages.length - 1].push(row);
    used += height;
  }
  return pages;
}

const CAPTION =
  'Each box adds up from top to bottom, and "analysed" is what the tests of this report took. A single test may have fewer, for want of a value. The tables below give every reason in full.';
const OF_PERIODS = ' The periods are those that were allocated, and the tests take each night in the order slept.';

export function flowFigures({ history: { design }, flow }: TrialAccount): Figure[] {
  const columns = flow.branches.map(design === 'parallel' ? armBoxes : sequenceBoxes);
  const bandCount = Math.ceil(columns.length / MOST_COLUMNS);
  const perBand = Math.ceil(columns.length / bandCount);
  const boxWidth = Math.min(MOST_BOX_WIDTH, Math.floor((MOST_WIDTH - 2 + GAP) / perBand) - GAP);
  const noun = design === 'parallel' ? 'arm' : 'sequence';
  const parts = Array.from({ length: bandCount }, (_, band) => {
    const own = columns.slice(band * perBand, (band + 1) * perBand);
    const here = sum(flow.branches.slice(band * perBand, (band + 1) * perBand).map(({ allocated }) => allocated));
    const first = [
      title('Enrolled and allocated at random'),
      item('People', flow.enrolled),
      ...(bandCount > 1 ? [note(`${here} in these ${own.length} of the ${counted(columns.length, noun)}`)] : []),
    ];
    const pages = pagesOf(own[0].map((_, row) => own.map((boxes) => lettered(boxes[row], boxWidth))));
    const range = bandCount > 1 ? `, ${noun}s ${band * perBand + 1} to ${band * perBand + own.length}` : '';
    return pages.map((rows, page) => ({
      title: `Flow of participants (CONSORT)${range}${page > 0 ? ', continued' : ''}`,
      drawing: diagram(rows, page === 0 ? first : null, page === pages.length - 1 ? lastBox(flow) : null),
    }));
  }).flat();
  return parts.map((part, i) => ({
    ...part,
    name: 'consort-flow',
    keepsSize: true,
    caption: i < parts.length - 1 ? 'It goes on in the next figure.' : CAPTION + (noun === 'arm' ? '' : OF_PERIODS),
  }));
}
