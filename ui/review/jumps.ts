/** The places in a night that one key leads to. */
import { endOf } from '../../src/core/span.js';
import type { Session } from './state/session.js';

export interface Jump {
  readonly key: string;
  readonly name: string;
  /** Null where this session has no such thing. */
  readonly times: (session: Session) => number[] | null;
}

const onsets = (events: readonly { readonly onsetSeconds: number }[]): number[] =>
  events.map(({ onsetSeconds }) => onsetSeconds);

export const DIFFERENCE: Jump = {
  key: 'D',
  name: 'difference',
  times: ({ agreement, cursor: { epochSeconds } }) =>
    agreement?.differences.flatMap(({ onsetSeconds, durationSeconds }) =>
      Array.from({ length: Math.ceil(durationSeconds / epochSeconds) }, (_, i) => onsetSeconds + i * epochSeconds),
    ) ?? null,
};

export const JUMPS: readonly Jump[] = [
  { key: 'T', name: 'trigger', times: ({ view }) => (view.triggers.length > 0 ? onsets(view.triggers) : null) },
  {
    key: 'E',
    name: 'event',
    times: ({ view, scoring }) =>
      onsets([
        ...view.notes,
        ...view.marks.filter(({ kind }) => kind !== 'spindle' && kind !== 'slow_wave'),
        ...(scoring?.arousals ?? []),
        ...(scoring?.artifacts ?? []),
      ]),
  },
  {
    key: 'C',
    name: 'change of stage',
    times: ({ stages }) => stages.flatMap((span) => [span.onsetSeconds, endOf(span)]),
  },
  {
    key: 'U',
    name: 'unscored epoch',
    times: ({ editor, epochsToDo, cursor }) => editor && epochsToDo.map((epoch) => epoch * cursor.epochSeconds),
  },
  DIFFERENCE,
];

export function jump(session: Session, { name, times }: Jump, direction: 1 | -1): void {
  if (session.cursor.jump(times(session) ?? [], direction)) return;
  session.tell(`There is no ${direction > 0 ? 'later' : 'earlier'} ${name}.`);
}
