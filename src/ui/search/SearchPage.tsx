import { useState } from 'react';
import type { Position } from '../../geo/position.js';
import type { SearchResult } from '../../registry/search/search.js';
import { counted } from '../../standard/text.js';
import { useGet } from '../api.js';
import { Alert, Button, Empty, Page } from '../components/basics.js';
import { PagedTable } from '../components/Table.js';
import { MapView } from '../map/MapView.js';
import { markerOf } from './hit-parts.js';
import { SearchFailure, Totals, WhyNoHit } from './Outcome.js';
import { asObject, NO_PLACE, useSearch, type Changes } from './parameters.js';
import { registryColumns } from './registry-columns.js';
import { SearchForm } from './SearchForm.js';

interface Props {
  result: SearchResult | undefined;
  parameters: URLSearchParams;
  change: (changes: Changes) => void;
}

const firstNumber = (parameters: URLSearchParams) => Number(parameters.get('cursor') ?? 0) + 1;

function SearchMap({ result, parameters, change }: Props) {
  const [corners, setCorners] = useState<Position[]>();
  const written = ({ lat, lon }: Position) => [lat.toFixed(5), lon.toFixed(5)];
  const pick = (position: Position) => {
    const [lat, lon] = written(position);
    if (corners) setCorners([...corners, position]);
    else change({ ...NO_PLACE, lat, lon });
  };
  const finish = (drawn: Position[]) => {
    setCorners(undefined);
    change({
      ...NO_PLACE,
      radiusKm: undefined,
      polygon: drawn.map((corner) => written(corner).join(',')).join(';'),
    });
  };
  const polygon =
    result &&
    parameters
      .get('polygon')
      ?.split(';')
      .map((pair) => pair.split(',').map(Number))
      .map(([lat = 0, lon = 0]) => ({ lat, lon }));
  return (
    <div className="stack beside">
      <MapView
        markers={result?.items.map((hit, index) => markerOf(hit, hit, firstNumber(parameters) + index)) ?? []}
        center={corners ? null : result?.center}
        radiusKm={Number(parameters.get('radiusKm')?.replace(',', '.'))}
        polygon={corners ?? polygon}
        still={corners !== undefined}
        onPick={pick}
      />
      <div className="row">
        <span className="note">
          {corners
            ? 'Klicken Sie die Ecken des Gebiets nacheinander an.'
            : 'Ein Klick in die Karte setzt den Einsatzort.'}
        </span>
        {corners && (
          <Button small weight="primary" disabled={corners.length < 3} onClick={() => finish(corners)}>
            Im Gebiet suchen
          </Button>
        )}
        <Button small onClick={() => setCorners(corners ? undefined : [])}>
          {corners ? 'Abbrechen' : 'Gebiet zeichnen'}
        </Button>
        {!corners && parameters.has('polygon') && (
          <Button small onClick={() => change(NO_PLACE)}>
            Gebiet entfernen
          </Button>
        )}
      </div>
    </div>
  );
}

function Hits({ result, parameters, change }: Props & { result: SearchResult }) {
  const { items, total, totals, center, unplaced, noHit } = result;
  const cursor = parameters.get('cursor') ?? undefined;
  return (
    <>
      {noHit ? (
        <WhyNoHit noHit={noHit} />
      ) : (
        <>
          <h2 className="kern-title kern-title--small" aria-live="polite">
            {counted(total ?? 0, 'Treffer', 'Treffer')}
            {center
              ? `, nach Entfernung von ${center.label}`
              : parameters.has('unplaced') && ' ohne bekannte Lage'}
          </h2>
          <Totals totals={totals ?? []} />
        </>
      )}
      {unplaced > 0 && (
        <Alert
          tone="warning"
          title={`Dazu ${counted(unplaced, 'passender Datensatz', 'passende Datensätze')} ohne bekannte Lage`}
        >
          <Button small onClick={() => change({ unplaced: 'true' })}>
            Diese anzeigen
          </Button>
        </Alert>
      )}
      {parameters.has('unplaced') && (
        <div>
          <Button small onClick={() => change({ unplaced: undefined })}>
            Zurück zur Suche nach Ort
          </Button>
        </div>
      )}
      {items.length > 0 && (
        <PagedTable
          caption="Treffer"
          page={{ ...result, total: total ?? 0 }}
          columns={registryColumns(items, firstNumber(parameters))}
          cursor={cursor}
          onCursor={(next) => change({ cursor: next })}
        />
      )}
      {items.some(({ approximate }) => approximate) && (
        <p className="note">
          Ein gestrichelter Kreis und „ca.“ heißen: Die Lage ist aus Postleitzahl oder Ort geschätzt.
        </p>
      )}
    </>
  );
}

export function SearchPage() {
  const [parameters, change] = useSearch();
  const asked = parameters.size > 0;
  const query = useGet<SearchResult>(`/records?${parameters.toString()}&totals=true`, {
    enabled: asked,
    smooth: true,
  });
  const result = asked && !query.error ? query.data : undefined;
  return (
    <Page title="Wer kann helfen?">
      <SearchForm key={parameters.toString()} initial={asObject(parameters)} onSearch={change} />
      <div className="with-map" aria-busy={query.isFetching}>
        <div className="stack">
          {!asked && (
            <Empty>
              Nennen Sie eine Fähigkeit, einen Ort oder beides. Gesucht wird im eigenen Bestand und in allem,
              was von Partnern übernommen wurde.
            </Empty>
          )}
          {query.error && <SearchFailure error={query.error} onChange={change} />}
          {result && <Hits {...{ result, parameters, change }} />}
        </div>
        <SearchMap {...{ result, parameters, change }} />
      </div>
    </Page>
  );
}
