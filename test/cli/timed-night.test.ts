import { join } from 'node:path';
import { expect, it } from 'vitest';
import { connect } from '../server/peer.js';
import { scratch, start } from '../support/command.js';
import { trial } from '../trial/support.js';

it.each([false, true])('a timed night exits at once, though its dashboard stays open (in a lab: %s)', async (inLab) => {
  const words = 'monitor --source sim --channels 1 --rate 100 --duration 600 --listen 127.0.0.1:0'.split(' ');
  const night = start(
    ...words,
    '--out',
    join(scratch(), 'night'),
    ...(inLab ? ['--lab', trial().lab, '--subject', 'pilot'] : []),
  );
  const [, url] = await night.printed(/Dashboard: (\S+)\n/);
  const page = await connect(`${url.replace('http', 'ws')}ws?name=dashboard`);
  await page.first('state');
  await page.ask({ type: 'end' });
  const stays = night.printed(/The dashboard stays/).catch(() => night.done);
  expect(await stays).toMatchObject({ status: 0 });
});
