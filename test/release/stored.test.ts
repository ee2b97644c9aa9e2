/** What each release's own build wrote, without its reports and figures, which nothing reads again. */
import { cpSync, existsSync, readFileSync, readdirSync, realpathSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { LIVE_NIGHT } from '../../sim/settings.js';
import { readAbout } from '../../src/archive/reader.js';
import { loadSummary } from '../../src/cohort/nights/cache.js';
import { BUILD } from '../../src/core/package.js';
import * as library from '../../src/index.js';
import { servedLab } from '../lab/running-lab.js';
import { eventually } from '../server/peer.js';
import { chromiumPath, launchChromium } from '../support/browser.js';
import { scratch } from '../support/command.js';

const STORED = join(import.meta.dirname, 'fixtures/stored');
/** As the releases were run. */
const SPINDLES = { only: ['spindles'], spindleMethods: ['adaptive'] } as const;

function copyOf(release: string) {
  const folder = scratch();
  cpSync(join(STORED, release), folder, { recursive: true });
  return (...path: string[]) => join(folder, ...path);
}

describe.each(['0.1.0', '0.2.0'])('of release %s', (release) => {
  it("an analysis is replaced whole by its summary's list, and the user's own files stay", async () => {
    const at = copyOf(release);
    writeFileSync(at('analysis/mine.tsv'), '');
    const night = await library.analyzeNight(at('night.edf'), { hypnogram: at('night.hypno.tsv'), only: ['isfs'] });
    library.writeAnalysis(night, at('analysis'), { overwrite: true });
    expect(['spindles.tsv', 'mine.tsv'].map((file) => existsSync(at('analysis', file)))).toEqual([false, true]);
  });

  it("a study's folder is taken up with its plan, and its night is kept but not passed off as this build's", async () => {
    const at = copyOf(release);
    const [old] = readdirSync(at('results/nights'));
    const options = { analysis: SPINDLES, jobs: 1, out: at('results'), plan: at('results/resolved-plan.json') };
    expect((await library.analyzeStudy(at('study.tsv'), options)).nights).toMatchObject([{ reused: false }]);
    const density = loadSummary(at('results/nights', old))?.measures.spindle_density;
    expect(density).toEqual([['C3', expect.closeTo(26 / 6, 6)]]);
  });
});

describe("of release 0.2.0, a lab's folder", () => {
  it('opens with its trial, its scoring and its morning sheet, which is made again', async () => {
    const at = copyOf('0.2.0');
    const lab = await servedLab(at('lab'));
    expect((await lab.get('setup')).setup).toMatchObject({ outputs: ['sound:pink,ms=50,device=none'] });
    expect(await lab.get('keeper')).toMatchObject({
      protocols: [{ name: 'Eager cues' }],
      visits: [{ state: 'ended' }, { state: 'cut-off' }],
      outcomes: [{ subject: 'P01', visit: 1, values: { recall: 12.5 } }],
      unblindings: [{ visit: 1, by: 'the night nurse' }],
      stimulus: { text: 'sound:pink,ms=50,ramp=5', changes: [] },
    });
    expect((await lab.get('night', 'visit_P01_2')).sound.kept).toMatchObject({ levelDb: -67 });
    await eventually(async () =>
      expect(await lab.get('sheet', 'visit_P01_1')).toMatchObject({
        check: {
          findings: {
            verification: { problems: [], seconds: 180, triggers: 2 },
            recordedBy: ['sigmaloop 0.1.0'],
            checkedBy: `sigmaloop ${BUILD}`,
          },
        },
        record: { sound: { levelDb: -67 }, marks: [{ text: 'Lights off' }], remarks: [{ text: 'Slept well.' }] },
        scorings: ['first (100%)'],
      }),
    );
    expect(library.readScorings(at('lab/nights/P01/visit-1'))).toMatchObject([
      { artifacts: [{ onsetSeconds: 5 }], arousals: [{ onsetSeconds: 100 }] },
    ]);
  });

  it.skipIf(!chromiumPath)('shows on its sheet which build recorded the night, and which checked it', async () => {
    const [lab, browser] = [await servedLab(copyOf('0.2.0')('lab')), await launchChromium()];
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(`${lab.url}#/night/visit_P01_1`);
    expect(await page.getByText(/^Recorded by/).innerText({ timeout: 90_000 })).toBe(
      `Recorded by sigmaloop 0.1.0, and checked by sigmaloop ${BUILD}.`,
    );
  });

  it('has its cut-off night resumed, and is unblinded with its key', async () => {
    const at = copyOf('0.2.0');
    const out = at('lab/nights/P01/visit-2');
    const cutOff = new Date(Date.parse(readAbout(out).anchors[0].utc) + 20_000);
    // The lock that the killed process left, as that release wrote it. It names the computer, so it is no fixture.
    const holder = { pid: 2 ** 22, host: hostname(), birth: 'gone 1', bootMs: 0, folder: realpathSync(out) };
    writeFileSync(join(out, 'running.1.lock'), JSON.stringify({ ...holder, folderInode: '0' }));
    for (const file of readdirSync(out)) utimesSync(join(out, file), cutOff, cutOff);
    vi.useFakeTimers({ toFake: ['Date'], now: cutOff.getTime() + 10_000, shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());

    const source = library.createSimulator({ ...LIVE_NIGHT, seed: 137_999, rateHz: 100, channelCount: 1 });
    await (await library.createNight({ source, out, resume: true, speed: 'max' })).run();
    expect(readAbout(out)).toMatchObject({
      programVersion: '0.1.0',
      resumes: [{ programVersion: library.VERSION, programCommit: library.COMMIT }],
    });
    expect(await library.verifyArchive(out)).toMatchObject({ problems: [], closed: true, seconds: 180, triggers: 4 });

    const key = readFileSync(at('lab.key'), 'utf8');
    const { table, warnings } = await library.unblind(at('lab'), key, at('opened'), { by: 'keeper', reason: 'Over' });
    expect(warnings).toEqual([expect.stringContaining('was unblinded early')]);
    expect(readFileSync(table, 'utf8')).toMatch(/^P01\t1\tsham\t.*first\.json\t12\.5\nP01\t2\tstim\t/m);
  });
});
