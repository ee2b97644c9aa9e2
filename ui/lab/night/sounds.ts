/** The steps that set what the sleeper hears, and what the technician does. */
import { html, nothing } from 'lit';
import type { Heard } from '../../../src/lab/sound-check.js';
import { chimeInPage } from '../../frame/chime.js';
import { icon } from '../../icons.js';
import { api } from '../api.js';
import { dayAndHour, decibels } from '../words.js';
import type { Checklist, Step } from './step.js';

/** @param dial The level on show, and the last one that was played. */
export function soundStep({ night, actions }: Checklist, dial: { levelDb?: number; played?: Heard }): Step[] {
  if (!night.sound) return [];
  const { kept, startingDb, stepDb, floorDb, ceilingDb } = night.sound;
  const set = night.record.sound;
  const levelDb = dial.levelDb ?? set?.levelDb ?? kept?.levelDb ?? startingDb;
  const busy = actions.isBusy('sound');
  const play = (wantedDb: number) => (): Promise<void> =>
    actions.run('sound', '', async () => {
      const levelDb = Math.min(ceilingDb, Math.max(floorDb, wantedDb));
      dial.played = await api.post('/api/night/play', { id: night.id, levelDb });
      dial.levelDb = levelDb;
    });
  const content = html`<p>
      ${
        kept
          ? `It was set to ${decibels(kept.levelDb)} with this person on ${dayAndHour(kept.at)}${kept.card ? `, through ${kept.card.name}` : ''}. Play it, to be sure that nothing has changed.`
          : 'With the sleeper in bed, play the sound, and raise it until it is as your study prescribes. It starts very softly.'
      }
      Measure it at the pillow, and then leave the computer's volume alone.
    </p>
    <div class="row">
      <output class="level">${decibels(levelDb)}</output>
      <div class="segments">
        <button ?disabled=${busy || levelDb <= floorDb} @click=${play(levelDb - stepDb)}>Softer</button>
        <button ?disabled=${busy} @click=${play(levelDb)}>${icon('play')}Play</button>
        <button ?disabled=${busy || levelDb >= ceilingDb} @click=${play(levelDb + stepDb)}>Louder</button>
      </div>
      <button
        class=${set?.levelDb === levelDb ? '' : 'primary'}
        ?disabled=${busy || dial.played?.levelDb !== levelDb}
        @click=${() => actions.run('sound', '', () => api.post('/api/night/level', { id: night.id, levelDb }))}
      >
        Keep this level
      </button>
      ${levelDb > startingDb ? html`<button class="quiet" ?disabled=${busy} @click=${play(startingDb)}>Start again softly</button>` : nothing}
    </div>
    ${dial.played?.card ? html`<p class="muted">It came from <bdi>${dial.played.card.name}</bdi>, and the night will play on no other card.</p>` : nothing}
    ${set && set.levelDb !== levelDb ? html`<p class="notice hold">The night will use ${decibels(set.levelDb)}, unless you keep this level.</p>` : nothing}
    ${actions.notice('sound')}`;
  const use = night.kind === 'rehearsal' ? 'but a rehearsal is silent' : 'for tonight';
  return [
    {
      title: 'Sound level',
      done: set !== undefined && (night.kind === 'rehearsal' || set.levelDb === kept?.levelDb),
      summary: set && `${decibels(set.levelDb)}${set.card ? ` on ${set.card.name}` : ''}, ${use}`,
      content: night.state === 'planned' ? content : null,
    },
  ];
}

export function alarmStep({ night, actions }: Checklist, tried: { outcome?: 'played' | 'failed' }): Step {
  const { alarm } = night.record;
  const ring = async (): Promise<string | undefined> => {
    if (night.chimesInPage) return void chimeInPage();
    const { card } = await api.post('/api/night/chime', { id: night.id });
    return card === null ? undefined : `It came from ${card}.`;
  };
  const play = (): Promise<void> =>
    actions.run('alarm', '', async () => {
      tried.outcome = 'failed';
      const said = await ring();
      tried.outcome = 'played';
      return said;
    });
  const confirm = (silent?: true) => (): Promise<void> =>
    actions.run('alarm', '', () => api.post('/api/night/alarm', { id: night.id, silent }));
  const busy = actions.isBusy('alarm');
  const content = html`<p>
      The dashboard chimes when something needs you. It must reach you, and not the sleeper.
      ${night.chimesInPage ? '' : "On this computer it keeps off the stimulus's sound card. The Set-up page chooses the card for it."}
    </p>
    <div class="row">
      <button ?disabled=${busy} @click=${play}>${icon('sound')}Play the alarm</button>
      <button class=${alarm ? '' : 'primary'} ?disabled=${tried.outcome !== 'played'} @click=${confirm()}>
        I hear it, and the sleeper does not
      </button>
      ${tried.outcome === 'failed' && !busy ? html`<button @click=${confirm(true)}>Go on with silent alarms</button>` : nothing}
    </div>
    ${actions.notice('alarm')}`;
  return {
    title: 'Alarm sound',
    done: alarm !== undefined,
    summary: alarm && (alarm.silent ? 'Silent on this computer' : 'Heard'),
    content: alarm && night.state !== 'planned' ? null : content,
  };
}
