import { Subject } from 'rxjs';
import { expect, it, vi } from 'vitest';
import { reconnecting } from '../../../device/stimulators/reconnecting.js';
import { PATIENT } from './support.js';

vi.mock('node:timers/promises', () => ({ setTimeout: () => new Promise(setImmediate) }));

it('each loss of an output is told by its first fault, and not again by those of the retries', async () => {
  let [health$, attempts] = [new Subject<never>(), 0];
  const outlet = () => ({ health$: (health$ = new Subject()), fire: () => Promise.resolve(), close: async () => {} });
  const connect = () => (attempts++ % 3 === 0 ? Promise.resolve(outlet()) : Promise.reject(new Error('Not found')));
  const output = await reconnecting('box', () => ({ detail: 'Here', settings: {} }), connect);
  const told: string[] = [];
  output.link$.subscribe(({ detail }) => told.push(detail.split('.')[0]));
  for (const fault of ['Unplugged', 'Crashed']) {
    const lost = health$;
    lost.error(new Error(fault));
    await vi.waitUntil(() => health$ !== lost && health$.observed, PATIENT);
  }
  await output.close();
  expect(told).toEqual(['Here', 'Unplugged', 'Here', 'Crashed', 'Here']);
});
