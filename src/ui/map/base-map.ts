/** The built-in base map: borders and towns, with no request to any other server. */
import L from 'leaflet';
import type { Country, Town } from '../../geo/built-in.js';

export interface BaseMap {
  countries: Country[];
  towns: Town[];
}

/** The data has no population figures. These are named first, and alone when zoomed out. */
const CITIES =
  'Berlin,Hamburg,München,Köln,Frankfurt am Main,Stuttgart,Leipzig,Dresden,Hannover,Nürnberg,Bremen,Düsseldorf,Dortmund,Kiel,Schwerin,Magdeburg,Erfurt,Saarbrücken,Potsdam,Mainz,Wiesbaden,Rostock,Kassel,Freiburg,Bielefeld,Regensburg,Augsburg,Karlsruhe,Mannheim,Würzburg,Chemnitz,Cottbus,Braunschweig,Osnabrück,Lübeck,Aachen,Trier,Koblenz,Ulm,Passau,Halle (Saale),Frankfurt (Oder),Neubrandenburg,Göttingen,Flensburg'.split(
    ',',
  );

const ALL_TOWNS_FROM_ZOOM = 7;

/** Leaflet takes a string for HTML; a node keeps text as text. */
export function textNode(text: string): HTMLElement {
  return Object.assign(document.createElement('span'), { textContent: text });
}

export function addBaseMap(map: L.Map, { countries, towns }: BaseMap): void {
  for (const { germany, polygons } of countries) {
    L.polygon(polygons, {
      pane: 'tilePane',
      interactive: false,
      color: '#8d92ab',
      weight: 1,
      fillColor: germany ? '#fdfcf7' : '#e9e9ec',
      fillOpacity: 1,
    }).addTo(map);
  }
  const rank = ({ name }: Town): number => (CITIES.includes(name) ? CITIES.indexOf(name) : CITIES.length);
  const ranked = towns.toSorted((a, b) => rank(a) - rank(b) || a.name.length - b.name.length);
  const labels = L.layerGroup().addTo(map);
  const label = (): void => {
    labels.clearLayers();
    const [view, placed] = [map.getBounds(), [] as L.Bounds[]];
    for (const town of ranked) {
      if (map.getZoom() < ALL_TOWNS_FROM_ZOOM && rank(town) === CITIES.length) break;
      if (!view.contains([town.lat, town.lon])) continue;
      const { x, y } = map.latLngToContainerPoint([town.lat, town.lon]);
      const room = L.bounds([x - 20, y - 16], [x + 7 * town.name.length + 30, y + 16]);
      if (placed.some((other) => other.intersects(room))) continue;
      placed.push(room);
      const icon = L.divIcon({ html: textNode(town.name), className: 'map-town', iconSize: [0, 0] });
      L.marker([town.lat, town.lon], { icon, interactive: false, keyboard: false, pane: 'shadowPane' }).addTo(
        labels,
      );
    }
  };
  map.on('moveend', label);
  label();
}
