// @vitest-environment jsdom
import { cleanup, fireEvent, render, screen, waitFor } from '@testing-library/react';
import { serveModels } from 'krelay/testing';
import { createMemoryRouter, RouterProvider } from 'react-router';
import { expect, onTestFinished, test, vi } from 'vitest';
import { app, issueOf, session } from './host';
import { createModels } from './model/models';
import { makeIssues } from './model/samples';
import { routes } from './routes';
import { settings } from './settings';

// jsdom has no IndexedDB.
vi.mock('krelay/settings', async (importOriginal) => {
  const real = await importOriginal();
  return { ...real, defineSettings: (name, { defaults }) => real.createMemorySettings({ defaults }) };
});

// The toaster asks for the colour scheme, and jsdom has none.
vi.stubGlobal('matchMedia', () => Object.assign(new EventTarget(), { matches: false }));
// Nor can it scroll.
vi.stubGlobal('scrollTo', () => {});

function createMemoryLog() {
  const changes = [];
  return {
    read: async (count) => changes.slice(count),
    append: async (change) => void changes.push(change),
    subscribe() {},
  };
}

function open(path) {
  const log = createMemoryLog();
  const served = serveModels(app, (relay) => createModels(makeIssues(30), log, relay));
  const logError = vi.spyOn(console, 'error');
  onTestFinished(() => expect(logError.mock.calls).toEqual([]));
  onTestFinished(() => [cleanup(), settings.clear(), served.dispose()]);
  render(<RouterProvider router={createMemoryRouter(routes, { initialEntries: [path] })} />);
  return served;
}

const fill = async (label, value) =>
  fireEvent.change(await screen.findByLabelText(label), { target: { value } });

test('searching narrows the list', async () => {
  open('/issues');
  await fill('Search', 'checkout flickers');
  await screen.findByText('No issue matches.');
  await fill('Search', 'checkout');
  await waitFor(() => expect(screen.getAllByRole('link', { name: /^Checkout/ })).toHaveLength(3));
});

test('a star is taken back while the session is offline', async () => {
  open('/issues/7');
  // The counts load once the components have subscribed.
  await screen.findByText('24 open, 0 starred');
  const star = screen.getByLabelText('Star');
  fireEvent.click(screen.getByLabelText('Offline'));
  fireEvent.click(star);
  expect(star.textContent).toBe('★');
  await waitFor(() => expect(star.textContent).toBe('☆'));
});

test('the worker validates the form, in a session that no earlier test has touched', async () => {
  open('/issues/7');
  await fill('Title', 'Bug');
  await screen.findByText('Give the title at least five characters.');
  expect(session.getState().isOffline).toBe(false);
});

test('a star is counted, and belongs to its account', async () => {
  open('/issues/7');
  fireEvent.click(await screen.findByLabelText('Star'));
  await screen.findByText('24 open, 1 starred');
  fireEvent.click(screen.getByText('Sign out of Developer'));
  fireEvent.click(await screen.findByText('Sign in as Tester'));
  await screen.findByText('Sign out of Tester');
  await screen.findByText('24 open, 0 starred');
  expect(screen.getByLabelText('Star').textContent).toBe('☆');
});

test('a missing issue has an error page', async () => {
  open('/issues/31');
  expect((await screen.findByRole('alert')).textContent).toContain('There is no such issue.');
});

test('a question that comes after its screen has gone is answered', async () => {
  const served = open('/issues/7');
  fireEvent.click(await screen.findByText('Delete'));
  cleanup();
  await served.settled();
  await waitFor(() => expect(issueOf(7).status.getState().status).toBe('idle'));
});
