import { isForControl } from '../common/keys.js';
import { steppedScale } from '../eeg/choices.js';
import type { Dashboard } from '../state/dashboard.js';

/** For the foot of the page. */
export const KEY_HELP = [
  ['Esc', 'emergency stop'],
  ['Shift A', 'arm'],
  ['D', 'disarm'],
  ['N', 'note'],
  ['← →', 'turn pages'],
  ['L', 'back to now'],
  ['+ −', 'gain'],
  ['P', 'play or pause'],
] as const;

function stepGain(preferences: Dashboard['preferences'], steps: number): void {
  preferences.choose('rowUv', steppedScale(preferences.choices.rowUv, preferences.chosen.rowUv, steps));
}

const ACTIONS: Record<string, ((dashboard: Dashboard, event: KeyboardEvent) => unknown) | undefined> = {
  // Arming takes two keys, so that a stray one cannot do it.
  a: ({ commands }, { shiftKey, repeat }) => shiftKey && !repeat && commands.send({ type: 'arm' }),
  d: ({ commands }, { repeat }) => !repeat && commands.send({ type: 'disarm' }),
  p: ({ commands, night }, { repeat }) =>
    !repeat && commands.send({ type: night.status.playback?.playing ? 'pause' : 'play' }),
  n: () => document.getElementById('note')?.focus(),
  l: ({ look }) => look.at(null),
  arrowleft: ({ look }) => look.turnPage(-1),
  arrowright: ({ look }) => look.turnPage(1),
  '+': ({ preferences }) => stepGain(preferences, 1),
  '=': ({ preferences }) => stepGain(preferences, 1),
  '-': ({ preferences }) => stepGain(preferences, -1),
};

function onKey(dashboard: Dashboard, event: KeyboardEvent): void {
  if (dashboard.connection.link === 'connecting') return;
  // The stop works wherever the cursor is, and whatever else is held down.
  if (event.key === 'Escape') return void (event.repeat || dashboard.commands.send({ type: 'stop' }));
  // Held down, Enter would press a button thirty times a second, and answer its question too.
  if (event.key === 'Enter' && event.repeat) return event.preventDefault();
  const action = ACTIONS[event.key.toLowerCase()];
  if (!action || isForControl(event) || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action(dashboard, event);
}

export function listenToKeys(dashboard: Dashboard): void {
  window.addEventListener('keydown', (event) => onKey(dashboard, event), { capture: true });
}
