import type { Stage } from '../../src/core/stage.js';
import { isForControl } from '../common/keys.js';
import { steppedScale } from '../eeg/choices.js';
import { JUMPS, jump } from './jumps.js';
import type { Review } from './state/review.js';
import type { Session } from './state/session.js';

const STAGE_KEYS: Record<string, Stage | undefined> = { w: 'W', 0: 'W', 1: 'N1', 2: 'N2', 3: 'N3', r: 'R', 5: 'R' };
const LEAP_PAGES = 10;

/** Of the selected trace, or else of all. */
export function changeGain({ session, preferences, changes }: Review, steps: number): void {
  if (!session?.selection || !('trace' in session.selection)) {
    return preferences.choose('uvPerMm', steppedScale(preferences.choices.uvPerMm, preferences.chosen.uvPerMm, steps));
  }
  session.traces.stepGain(session.selection.trace, steps);
  changes.announce('selection');
}

const ACTIONS: Record<string, ((session: Session, review: Review) => unknown) | undefined> = {
  arrowleft: ({ cursor }) => cursor.turn(-1),
  arrowright: ({ cursor }) => cursor.turn(1),
  pageup: ({ cursor }) => cursor.turn(-LEAP_PAGES),
  pagedown: ({ cursor }) => cursor.turn(LEAP_PAGES),
  home: ({ cursor }) => cursor.goTo(0),
  end: ({ cursor }) => cursor.goTo(Infinity),
  g: () => document.querySelector<HTMLInputElement>('#epoch')?.select(),
  f: (_, { preferences, settings }) => preferences.choose('fill', !settings.fill),
  '+': (_, review) => changeGain(review, 1),
  '=': (_, review) => changeGain(review, 1),
  '-': (_, review) => changeGain(review, -1),
  escape: (session) => session.select(null),
  backspace: (session) =>
    session.selection && 'mark' in session.selection ? session.removeSelectedMark() : session.score('?'),
  delete: (session, review) => ACTIONS.backspace?.(session, review),
  x: (session) => session.toggleEpochArtifact(),
  b: (session) => session.editor && session.toggleSelectedBad(),
  4: (session) => session.editor && session.tell('4 means N3 in some labs and REM in others. Press 3 or R.'),
};

function onKey(review: Review, event: KeyboardEvent): void {
  const { session } = review;
  if (!session || event.target instanceof HTMLInputElement || isForControl(event) || event.altKey) return;
  // A French keyboard gives its digits only with Shift.
  const digit = /^Digit([0-5])$/.exec(event.code)?.[1];
  const key = digit ?? event.key.toLowerCase();
  const [stage, place] = [STAGE_KEYS[key], JUMPS.find((each) => each.key.toLowerCase() === key)];
  if (key === 'z' || key === 'y') session.travel(key === 'y' || event.shiftKey ? 'redo' : 'undo');
  else if (event.ctrlKey || event.metaKey) return;
  // A key that is held down must not score pages faster than they can be shown.
  else if (stage) void ((!event.repeat || session.pages.shown) && session.score(stage));
  else if (place) jump(session, place, event.shiftKey ? -1 : 1);
  else if (ACTIONS[key]) ACTIONS[key](session, review);
  else return;
  event.preventDefault();
}

export function listenToKeys(review: Review): void {
  window.addEventListener('keydown', (event) => onKey(review, event), { capture: true });
}
