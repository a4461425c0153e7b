'use client';
import { useModel } from 'krelay/react';
import { use } from 'react';
import { issueOf } from '../../counter';

function Title({ issue, delay }) {
  use(delay);
  return <h1>{useModel(issue, (state) => state.title)}</h1>;
}

export function Issue({ id, seed, delay }) {
  return <Title issue={issueOf(id, { seed })} delay={delay} />;
}
