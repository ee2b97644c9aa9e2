import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { blankScoring } from '../../src/scoring/scoring.js';
import { readScorings, saveScoring } from '../../src/scoring/store.js';
import { eventually } from '../server/peer.js';
import { chromiumPath } from '../support/browser.js';
import { sigmaloop, start } from '../support/command.js';
import { useBrowser } from '../ui/page.js';
import { SECONDS, review, writePsg } from './psg.js';

const browse = useBrowser();
const span = (onsetSeconds: number, durationSeconds: number) => ({ onsetSeconds, durationSeconds });

async function open(...call: Parameters<typeof browse>) {
  const opened = await browse(...call);
  const { page } = opened;
  return {
    ...opened,
    keys: async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    },
    showsSeconds: (stretch: string) => page.waitForSelector(`page-plot[data-shown-seconds="${stretch}"]`),
    /** The place on the page of EEG of a time, in seconds from its left edge. */
    placeOf: async (seconds: number) => {
      const { x, y, width } = (await page.locator('page-plot').boundingBox())!;
      return [x + 76 + ((width - 76) * seconds) / 30, y + 100] as const;
    },
  };
}

describe.skipIf(!chromiumPath)('the viewer in Chromium', () => {
  it('scores by key and by drag, saves each change beside the file, and goes on after a reload', async () => {
    const path = writePsg();
    const bytes = readFileSync(path);
    const command = start('review', path, '--listen', '127.0.0.1:0');
    onTestFinished(() => void command.child.kill());
    const [, url] = await command.printed(/Review: (\S+)\n/);
    const { page, press, shows, keys, showsSeconds, placeOf } = await open(url);
    const asked: string[] = [];
    page.on('request', (request) => asked.push(request.url()));
    await page.getByLabel('Your name').fill('Zoë <b>');
    await press('Start from blank');
    await showsSeconds('0-30');
    await keys('w', '1', '2', '3', 'z', 'r', '5', 'ArrowLeft', 'Delete', 'x');
    await showsSeconds('120-150');
    await keys('ArrowRight');
    await showsSeconds('150-180');
    for (const [from, to] of [
      [12, 6],
      [20, 25],
      [27, 28],
    ]) {
      await page.mouse.move(...(await placeOf(from)));
      await page.mouse.down();
      await page.mouse.move(...(await placeOf(to)));
      await page.mouse.up();
    }
    await shows('.toast', 'An arousal lasts at least 3 s');
    await page.mouse.click(...(await placeOf(22)));
    await press('Remove the arousal');
    await page.getByLabel('Mark a channel as bad').selectOption('C4');
    await shows('review-bar', /Zoë <b>.*Saved.*4 of 11 staged/s);
    await eventually(() =>
      expect(readScorings(path)).toMatchObject([
        {
          scorer: 'Zoë <b>',
          stages: ['W', 'N1', 'N2', 'R'].map((stage, i) => ({ ...span(30 * i, 30), stage })),
          artifacts: [span(120, 30)],
          arousals: [span(expect.closeTo(156, 0.5), expect.closeTo(6, 0.5))],
          badChannels: ['C4'],
        },
      ]),
    );
    await page.waitForURL(/at=150/);
    await page.reload();
    await showsSeconds('150-180');
    await keys('Home', 'u');
    await showsSeconds('120-150');
    expect(await page.innerText('body')).not.toMatch(/sham|trigger/i);
    expect(asked.join()).not.toContain('view=full');

    command.child.kill('SIGINT');
    expect((await command.done).status).toBe(0);
    expect(readFileSync(path).equals(bytes)).toBe(true);
    expect((await sigmaloop('info', path, '--json')).stdout).toMatch(/"R": 30/);
  });

  it('compares two scorers, and leads to their differences and to the notes', async () => {
    const path = writePsg('psg.edf', '<img src=x>');
    const stages = (...names: ('W' | 'N2')[]) => names.map((stage, i) => ({ ...span(30 * i, 30), stage }));
    saveScoring(path, { ...blankScoring('AB', SECONDS), stages: stages('W', 'W', 'N2', 'N2') });
    saveScoring(path, { ...blankScoring('CD', SECONDS), stages: stages('W', 'N2', 'N2', 'N2') });
    const { page, press, shows, keys, showsSeconds } = await open((await review(path)).url);
    await press('Look at what happened');
    await page.getByLabel('Compare with').selectOption('CD');
    await shows('.agreement', '75% of 4 epochs agree · kappa 0.50');
    await keys('d');
    await showsSeconds('30-60');
    await keys('e');
    await showsSeconds('90-120');
    await shows('event-list [aria-current=true]', '<img src=x>');
    await keys('e');
    await shows('.toast', 'There is no later event.');
    await keys('g');
    await page.keyboard.type('22:34:10\n');
    await showsSeconds('240-270');
    await keys('2');
    expect(readScorings(path).map((scoring) => scoring.stages.length)).toEqual([4, 4]);

    const height = async () => (await page.locator('page-plot').boundingBox())!.height;
    await keys('f');
    await eventually(async () => expect(await height()).toBeGreaterThan(0.8 * 800));
  });

  it('counts as looked at only what was staged or stayed on the screen', async () => {
    const path = writePsg();
    const { page, press, shows, keys, showsSeconds } = await open((await review(path, { scorer: 'AB' })).url);
    await page.clock.install();
    await page.clock.pauseAt(Date.now() + 60_000);
    await press('Start from automatic stages');
    await shows('review-bar', '0 of 11 looked at');
    expect(readScorings(path)[0].lookedAt).toEqual([]);
    await keys('r', 'ArrowRight', 'ArrowRight');
    await page.clock.resume();
    await showsSeconds('90-120');
    await eventually(() => expect(readScorings(path)[0].lookedAt).toEqual([span(0, 30), span(90, 30)]));
    // What stays in a tab that is hidden adds nothing to the share below.
    await page.evaluate("Object.defineProperty(document, 'hidden', { value: true })");
    await keys('ArrowRight');
    await showsSeconds('120-150');
    await page.clock.runFor(3000);
    await press('Done');
    await shows('start-page', 'automatic stages, 19% looked at');
    await press('Go on as AB');
    await showsSeconds('30-60');
  });

  it('says when a change cannot be saved, and saves it once it can', async () => {
    const path = writePsg();
    const { page, press, shows, keys, showsSeconds } = await open((await review(path, { scorer: 'AB' })).url, {
      tolerated: /status of 400/,
    });
    await press('Start from automatic stages');
    await showsSeconds('0-30');
    expect(readScorings(path)).toMatchObject([{ scorer: 'AB', startedFrom: 'automatic' }]);
    renameSync(`${path}.scoring`, `${path}.away`);
    writeFileSync(`${path}.scoring`, 'in the way');
    await keys('x');
    await shows('[role=alert]', 'Your last changes are not saved');
    rmSync(`${path}.scoring`);
    renameSync(`${path}.away`, `${path}.scoring`);
    await eventually(async () => expect(await page.innerText('.saved')).toBe('Saved'));
    expect(readScorings(path)[0].artifacts).toHaveLength(1);
  });
});
