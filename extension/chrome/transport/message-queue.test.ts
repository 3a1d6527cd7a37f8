import { expect, test } from 'vitest';
import { MessageQueue } from './message-queue.js';

const createRequest = (type, fields = {}) => ({
  lruLens: 1,
  to: 'page',
  source: 'a',
  session: 's',
  type,
  ...fields,
});

function createQueue(...messages) {
  const queue = new MessageQueue();
  for (const message of messages) queue.add(message);
  return queue;
}

test('requests are repeated once, in order, and the last ack every time', () => {
  const commands = [createRequest('command', { id: 1 }), createRequest('command', { id: 2 })];
  const ack = createRequest('ack', { batch: 4 });
  const queue = createQueue(commands[0], ack, commands[1]);
  expect(queue.takeMessages()).toEqual([...commands, ack]);
  expect(queue.takeMessages()).toEqual([ack]);
});

test('a connect is repeated only until a batch shows that it arrived', () => {
  const connect = createRequest('connect', { from: 0 });
  expect(createQueue(connect).takeMessages()).toEqual([connect, createRequest('ack', { batch: 0 })]);
  expect(createQueue(connect, createRequest('ack', { batch: 1 })).takeMessages()).toEqual([
    createRequest('ack', { batch: 1 }),
  ]);
});

test('a session that ended or was replaced is not polled', () => {
  const old = createRequest('command', { id: 1 });
  expect(createQueue(old, createRequest('disconnect')).takeMessages()).toEqual([]);
  const fresh = createRequest('ack', { session: 't', batch: 1 });
  expect(createQueue(old, fresh, createRequest('disconnect')).takeMessages()).toEqual([fresh]);
});

test('a page that never pauses does not grow the queue past its limit', () => {
  const commands = Array.from({ length: 1000 }, (_, id) => createRequest('command', { id }));
  expect(
    createQueue(...commands)
      .takeMessages()
      .slice(0, -1),
  ).toEqual(commands.slice(-64));
});
