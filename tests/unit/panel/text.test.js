import { expect, test } from 'vitest';
import { formatTime, matcherFor } from '../../../panels/text.ts';

test.each([
  ['', true],
  ['  BLOOM  ', true],
  ['post down', true],
  ['bloom up', false],
  ['downpost', false],
])('the query "%s" matching a pass and its group is %s', (query, expected) => {
  expect(matcherFor(query)(['Bloom down', 'post'])).toBe(expected);
});

test('a time that a file made up is called unknown', () => {
  expect(formatTime('yesterday')).toBe('unknown time');
  expect(formatTime('2026-06-15T12:00:00Z')).not.toBe('unknown time');
});
