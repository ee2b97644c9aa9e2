/** USB devices with two ports, in the forms in which serialport lists them. */
import { SerialPort } from 'serialport';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { FollowedPort } from '../../../device/serial/followed-port.js';
import { listPorts } from '../../../device/serial/ports.js';

const { platform } = process;
afterEach(() => {
  Object.defineProperty(process, 'platform', { value: platform });
  vi.restoreAllMocks();
});

function plug(system: NodeJS.Platform, ...ports: object[]) {
  Object.defineProperty(process, 'platform', { value: system });
  vi.spyOn(SerialPort, 'list').mockResolvedValue(ports as never);
}

async function identityAt(name: string) {
  const port = new FollowedPort(name);
  await port.find();
  return port.identity;
}

const FT2232 = { manufacturer: 'FTDI', vendorId: '0403', productId: '6010', locationId: undefined };
const SOCKET = '0000.0014.0000.002.000.000.000.000.000';

const ftdi = (path: string, index: number, serialNumber = '251633005A5B') => ({
  ...FT2232,
  path,
  serialNumber,
  pnpId: `FTDIBUS\\VID_0403+PID_6010+${serialNumber}${'AB'[index]}\\0000`,
});
const namelessFtdi = (path: string, index: number) => ({
  ...FT2232,
  path,
  serialNumber: '7&5261f68&0&4',
  pnpId: `FTDIBUS\\VID_0403+PID_6010+7&5261F68&0&4&${index + 1}\\0000`,
});
const composite = (path: string, index: number, locationId = SOCKET) => ({
  path,
  manufacturer: 'Microsoft',
  serialNumber: '1170002162',
  pnpId: `USB\\VID_2FB8&PID_21A6&MI_0${2 * index}\\6&34B0D6AF&0&000${2 * index}`,
  locationId,
  vendorId: '2FB8',
  productId: '21A6',
});

describe.each([
  ['an FTDI chip', ftdi, 'USB 0403:6010 serial 251633005A5B', 'B', ', one of several'],
  ['an FTDI chip with no serial number', namelessFtdi, 'USB 0403:6010 serial 7&5261f68&0&4', '2', ', one of several'],
  ['a composite device', composite, 'USB 2fb8:21a6 serial 1170002162', '02', ` in socket ${SOCKET}`],
])('on Windows, the second port of %s', (_, port, device, channel, releasedEnding) => {
  it('is found under any name, and never taken for the first', async () => {
    plug('win32', port('COM6', 0), port('COM7', 1));
    const identity = await identityAt('com7');
    expect(identity).toBe(`${device}, port ${channel}`);
    expect(await new FollowedPort('COM7', identity).find()).toBe('COM7');
    plug('win32', port('COM7', 0), port('COM9', 1));
    expect(await new FollowedPort('COM7', identity).find()).toBe('COM9');
    plug('win32', port('COM7', 0));
    await expect(new FollowedPort('COM7', identity).find()).rejects.toThrow('is not plugged in');
  });

  it('is found by its name with the identity that an earlier release stored, and is then known better', async () => {
    plug('win32', port('COM6', 0), port('COM7', 1));
    const followed = new FollowedPort('COM7', device + releasedEnding);
    expect([await followed.find(), followed.identity]).toEqual(['COM7', `${device}, port ${channel}`]);
    plug('win32', port('COM8', 0), port('COM9', 1));
    await expect(new FollowedPort('COM7', device + releasedEnding).find()).rejects.toThrow(/anew.*COM8, COM9/);
  });
});

it('on Windows, a device with one port keeps the identity that it had', async () => {
  plug('win32', ftdi('COM3', 0, 'AI04JN0C'), composite('COM4', 0));
  expect([await identityAt('COM3'), await identityAt('COM4')]).toEqual([
    'USB 0403:6010 serial AI04JN0C',
    'USB 2fb8:21a6 serial 1170002162',
  ]);
});

it('on Windows, two-port clones go by their socket and their port', async () => {
  const other = SOCKET.replace('002', '003');
  plug('win32', composite('COM3', 0), composite('COM4', 1), composite('COM5', 0, other), composite('COM6', 1, other));
  const identity = await identityAt('COM6');
  await expect(new FollowedPort('COM6', 'USB 2fb8:21a6 serial 1170002162').find()).rejects.toThrow('several devices');
  plug('win32', composite('COM5', 0), composite('COM6', 1), composite('COM3', 0, other), composite('COM4', 1, other));
  expect(await new FollowedPort('COM6', identity).find()).toBe('COM4');
});

it('on Linux, where names are dealt anew, a name never decides between the ports of a device', async () => {
  plug('linux', ftdi('/dev/first', 0), ftdi('/dev/second', 1));
  const port = new FollowedPort('/dev/second', 'USB 0403:6010 serial 251633005A5B');
  await expect(port.find()).rejects.toThrow('has several ports');
});

it('on macOS, the two ports of a device are told apart by the ends of their names', async () => {
  const ports = (stem: string, locationId: string) =>
    [0, 1].map((index) => ({ ...FT2232, path: `/dev/tty.usbserial-${stem}${index}`, serialNumber: 'FT1', locationId }));
  plug('darwin', ...ports('2140', '02140000'));
  const identity = await identityAt('/dev/cu.usbserial-21401');
  plug('darwin', ...ports('1130', '01130000'));
  expect(await new FollowedPort('/dev/cu.usbserial-21401', identity).find()).toBe('/dev/cu.usbserial-11301');
});

it('on macOS, the end of the name says nothing of a port that has its socket to itself', async () => {
  plug('darwin', { ...FT2232, path: '/dev/tty.usbserial-2140', serialNumber: 'FT1', locationId: '02140000' });
  expect(await listPorts()).toMatchObject([{ channel: undefined }]);
});
