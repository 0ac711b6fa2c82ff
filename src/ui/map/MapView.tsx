import { lazy, Suspense } from 'react';
import type { MapProps } from './LeafletMap.js';

const LeafletMap = lazy(() => import('./LeafletMap.js'));

/** The map library is fetched only by the pages that show a map. All that it shows is also in a list. */
export function MapView(props: MapProps) {
  return (
    <Suspense fallback={<div className="map" />}>
      <LeafletMap {...props} />
    </Suspense>
  );
}
