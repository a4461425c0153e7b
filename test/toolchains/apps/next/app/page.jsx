import { useFeature } from 'krelay/react';
import { Screen } from './screen';

export const dynamic = 'force-dynamic';

export default function Page() {
  return (
    <main data-hook={typeof useFeature}>
      <Screen />
    </main>
  );
}
