import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { firstValueFrom } from 'rxjs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { keepAwake } from '../../device/system/keep-awake.js';
import { nativeCalls } from '../../src/core/native-calls.js';
import { scratch } from '../support/command.js';
import { until } from '../support/tape.js';

afterEach(() => void (vi.unstubAllEnvs(), vi.restoreAllMocks()));

/** A system that has only `cat` and these stand-ins, which note when they hold and when they let go. */
function systemWith(conditions: Record<string, string>, desktop = '') {
  const folder = scratch();
  const log = join(folder, 'log');
  symlinkSync('/bin/cat', join(folder, 'cat'));
  for (const [program, condition] of Object.entries(conditions)) {
    const script = `#!/bin/sh\n${condition}\necho "$*" >>"${log}"\nfor last; do :; done\n$last\necho released >>"${log}"\n`;
    writeFileSync(join(folder, program), script, { mode: 0o755 });
  }
  vi.stubEnv('PATH', folder);
  vi.stubEnv('XDG_CURRENT_DESKTOP', desktop);
  return () => (existsSync(log) ? readFileSync(log, 'utf8').split('\n').filter(Boolean) : []);
}

const overSsh = (words: string) => `case $1 in *sleep*) echo "Failed to inhibit: ${words}" >&2; exit 1; esac`;
const NO_SESSION = 'echo "Failed to call Inhibit" >&2; exit 1';

describe.skipIf(process.platform === 'win32')('by a program', () => {
  it.each([
    ['darwin', 'caffeinate', '', /^-i -m -s cat$/],
    ['linux', 'systemd-inhibit', '', /^--what=sleep:idle:handle-lid-switch /],
    ['linux', 'systemd-inhibit', 'case $1 in *lid*) exit 1; esac', /^--what=sleep:idle /],
    ['linux', 'gnome-session-inhibit', '', /^--inhibit suspend/],
  ] as const)('holds %s with %s until it is released', async (platform, program, condition, flags) => {
    const log = systemWith({ [program]: condition });
    const awake = keepAwake(platform);
    const failure = firstValueFrom(awake.failure$, { defaultValue: null });
    await until(() => log().length > 0);
    expect(log()).toEqual([expect.stringMatching(flags)]);
    awake.release();
    await until(() => log().includes('released'));
    expect(await failure).toBeNull();
  });

  it.each([
    ["systemd's", '', /^--what=sleep/],
    ['what ssh is allowed', overSsh('Access denied'), /^--what=idle /],
  ])("holds GNOME's beside %s", async (_, condition, flags) => {
    const log = systemWith({ 'systemd-inhibit': condition, 'gnome-session-inhibit': '' }, 'ubuntu:GNOME');
    const awake = keepAwake('linux');
    const failure = firstValueFrom(awake.failure$, { defaultValue: null });
    await until(() => log().length === 2);
    expect(log().sort()).toEqual([expect.stringMatching(/^--inhibit suspend /), expect.stringMatching(flags)]);
    awake.release();
    await until(() => log().filter((line) => line === 'released').length === 2);
    expect(await failure).toBeNull();
  });

  it('takes no other hold once it is released', async () => {
    const log = systemWith({ 'systemd-inhibit': '' });
    const awake = keepAwake('linux');
    await until(() => log().length > 0);
    awake.release();
    await until(() => log().includes('released'));
    await sleep(300);
    expect(log()).toHaveLength(2);
  });

  it.each<[Record<string, string>, string, RegExp]>([
    [{ 'systemd-inhibit': overSsh('Access denied') }, '', /Access denied\)\..*over ssh\. Start.*inhibit-block-sleep/],
    [{ 'systemd-inhibit': overSsh('Interactive authentication required.') }, '', /over ssh/],
    [{ 'systemd-inhibit': 'echo "No bus." >&2; exit 1' }, '', /\(systemd-inhibit ended: No bus\)\. Turn off sleep/],
    [{ 'systemd-inhibit': '', 'gnome-session-inhibit': NO_SESSION }, 'GNOME', /gnome-session-inhibit ended: Failed/],
    [{}, '', /systemd-inhibit is not installed/],
  ])('says why it could not, case %#', async (conditions, desktop, message) => {
    systemWith(conditions, desktop);
    const awake = keepAwake('linux');
    expect(await firstValueFrom(awake.failure$).finally(() => awake.release())).toMatch(message);
  });
});

describe('on Windows', () => {
  const HANDLE = 44;

  function kernel(answers: Record<string, number> = {}) {
    const calls: unknown[][] = [];
    const func = (...prototype: unknown[]) => {
      const [name] = /\b[A-Z]\w+/.exec(prototype.slice(0, 2).join(' '))!;
      return (...values: unknown[]) => (calls.push([name, ...values]), answers[name] ?? HANDLE);
    };
    vi.spyOn(nativeCalls(), 'load').mockReturnValue({ func } as never);
    return calls;
  }

  it('asks for the system and for execution in Modern Standby, and lets both go', async () => {
    const calls = kernel();
    const awake = keepAwake('win32');
    const failure = firstValueFrom(awake.failure$, { defaultValue: null });
    await new Promise(setImmediate);
    expect(calls.splice(0)).toMatchObject([
      ['SetThreadExecutionState', 0x8000_0001],
      ['PowerCreateRequest', { version: 0, flags: 1, reason: 'A night is being recorded' }],
      ['PowerSetRequest', HANDLE, 1],
      ['PowerSetRequest', HANDLE, 3],
    ]);
    awake.release();
    expect(calls).toEqual([
      ['SetThreadExecutionState', 0x8000_0000],
      ['PowerClearRequest', HANDLE, 1],
      ['PowerClearRequest', HANDLE, 3],
      ['CloseHandle', HANDLE],
    ]);
    expect(await failure).toBeNull();
  });

  it('warns if the system cannot be called at all', async () => {
    vi.spyOn(nativeCalls(), 'load').mockImplementation(() => {
      throw new Error('No such library');
    });
    expect(await firstValueFrom(keepAwake('win32').failure$)).toContain('(No such library)');
  });

  it.each([{ SetThreadExecutionState: 0 }, { PowerCreateRequest: -1 }, { PowerSetRequest: 0 }] as Record<
    string,
    number
  >[])('tells of the refusal %j', async (answers) => {
    kernel(answers);
    expect(await firstValueFrom(keepAwake('win32').failure$)).toContain('Windows refused');
  });
});
