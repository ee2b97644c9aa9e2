import { join } from 'node:path';
import { expect, it } from 'vitest';
import { createSimulator } from '../../sim/simulator.js';
import { createNight } from '../../src/trial/create-night.js';
import { SECOND } from '../../src/wire/frames.js';
import { TOPICS } from '../../src/wire/messages.js';
import { review } from '../review/psg.js';
import { scratch } from '../support/command.js';
import { connect, eventually } from './peer.js';
import { serve } from './scripted-night.js';

const SECONDS = 400;

/** All that a client with every topic, and then the viewer, learns of a concealed night under a protocol. */
async function watch(protocol: object) {
  const out = join(scratch(), 'night');
  const { night, socketUrl } = await serve(
    await createNight({
      source: createSimulator({ seed: 1, rateHz: 100, channelCount: 1, durationSeconds: SECONDS }),
      protocol: { maxPhaseSdDeg: 180, stableSleepSeconds: 0, ...protocol },
      concealed: { subject: 'S07', visit: 2 },
      ...{ out, arm: true, speed: 'max' },
    }),
  );
  const peer = await connect(socketUrl);
  await peer.ask({ type: 'subscribe', topics: TOPICS });
  const running = night.run();
  await eventually(() => expect(night.command({ type: 'stage', stage: 'N2' }, 'test').ok).toBe(true));
  const retarget = night.command({ type: 'target', phaseDeg: 90 }, 'test');
  await running;
  const width = Object.keys(SECOND).length;
  await eventually(() => expect(peer.valuesOf('seconds')).toHaveLength(SECONDS * width));
  const view = await (await fetch(new URL('api/view?view=full', (await review(out)).url))).json();
  const seconds = peer.valuesOf('seconds').filter((_, at) => at % width < SECOND.stage);
  return { peer, view, seconds, retarget, hello: { ...peer.all('hello')[0].night, archivePath: '', startTime: '' } };
}

it('tells neither a socket nor the viewer which of two protocols a concealed night runs', async () => {
  const nights = [
    await watch({ name: 'to the peak', targets: ['peak'], shamShare: 0, maxPerNight: 77 }),
    await watch({ name: 'to the trough', targets: ['trough'], shamShare: 1, stages: ['N2', 'N3'] }),
  ];
  expect(nights[0].hello).toEqual(nights[1].hello);
  for (const { peer, view, seconds, retarget } of nights) {
    expect([retarget.ok, view.hasIsfs, view.triggers]).toEqual([false, false, []]);
    expect(peer.all('trigger').length).toBe(view.concealedTriggerCount);
    expect(JSON.stringify(view.marks)).not.toMatch(/spindle|slow_wave/);
    const said = JSON.stringify([peer.messages.filter(({ type }) => type !== 'hello'), view]);
    expect(said).not.toMatch(/\b(stim|sham|peak|trough|refractory)\b/);
    expect(said).not.toMatch(/"(\w*Deg|sigmaUv|meanUv|periodSeconds)":\d/);
    expect(seconds.every(Number.isNaN)).toBe(true);
  }
});
