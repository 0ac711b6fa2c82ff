/** Draws records as tactical signs, and clusters as circles with their count. */
import L from 'leaflet';
import { navigate } from 'wouter/use-browser-location';
import type { Position } from '../../geo/position.js';
import type { Cluster } from '../../registry/map/clusters.js';
import type { Marker } from '../../registry/map/marker.js';
import { counted } from '../../standard/text.js';
import { telephoneLink } from '../words.js';
import { element, textNode } from './dom.js';
import { signUrl } from './sign.js';

/** With its number in the list beside the map, if it is in that. */
export type Numbered = Marker & { number?: number };

const HAZARD = { color: '#b3261e', weight: 1, fillOpacity: 0.15, interactive: false };

export const at = ({ lat, lon }: Position): L.LatLng => L.latLng(lat, lon);

const imageOf = ({ sign }: Pick<Marker, 'sign'>): HTMLElement =>
  element('img', { src: signUrl(sign), alt: '' });

function entryFor(marker: Numbered): HTMLElement {
  const { id, name, what, contact, approximate, number } = marker;
  const title = number ? `${number}. ${name}` : name;
  const onclick = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    navigate(`/bestand/${id ?? ''}`);
  };
  const phones = contact.phones
    .slice(0, 1)
    .map((phone) => element('a', { href: telephoneLink(phone.number), className: 'phone' }, phone.number));
  return element(
    'li',
    {},
    imageOf(marker),
    element(
      'div',
      {},
      element('strong', {}, id ? element('a', { href: `/bestand/${id}`, onclick }, title) : title),
      element('div', { className: 'note' }, approximate ? `${what} (Lage geschätzt)` : what),
      element('div', {}, `${contact.name} `, ...phones),
    ),
  );
}

/** It belongs to the map and not to a marker, since markers are drawn anew whenever the map moves. */
export function openPopup(map: L.Map, position: Position, markers: Numbered[], total = markers.length): void {
  const more =
    total > markers.length
      ? [
          element(
            'li',
            { className: 'note' },
            `und ${counted(total - markers.length, 'weiterer', 'weitere')}`,
          ),
        ]
      : [];
  const popup = L.popup({ minWidth: 240, maxWidth: 320, maxHeight: 240, offset: [0, -8] })
    .setLatLng(at(position))
    .setContent(element('ul', { className: 'map-entries' }, ...markers.map(entryFor), ...more))
    .openOn(map);
  popup.getElement()?.querySelector('.leaflet-popup-close-button')?.setAttribute('aria-label', 'Schließen');
}

/** `same` are the records at one position; the first lends its sign. */
export function drawSign(
  layer: L.LayerGroup,
  position: Position,
  same: [Numbered, ...Numbered[]],
  onClick?: () => void,
): void {
  const [first] = same;
  for (const { hazardKm } of same)
    if (hazardKm) L.circle(at(position), { ...HAZARD, radius: hazardKm * 1000 }).addTo(layer);
  const badge = [first.number, same.length > 1 && `+${same.length - 1}`].filter(Boolean).join(' ');
  const icon = L.divIcon({
    html: element('div', {}, imageOf(first), ...(badge ? [element('b', {}, badge)] : [])),
    className: first.approximate ? 'map-sign approximate' : 'map-sign',
    iconSize: [42, 34],
  });
  const sign = L.marker(at(position), {
    icon,
    keyboard: false,
    interactive: onClick !== undefined,
    zIndexOffset: first.number ? 1000 - first.number : 0,
    riseOnHover: true,
  });
  if (onClick)
    sign.bindTooltip(textNode(first.name), { direction: 'top', offset: [0, -16] }).on('click', onClick);
  sign.addTo(layer);
}

export function drawCluster(layer: L.LayerGroup, cluster: Cluster, onClick: () => void): void {
  const { count, sign } = cluster;
  const size = count < 10 ? 30 : count < 100 ? 36 : 44;
  // The × tells a count from a number in the list.
  const text =
    count < 100
      ? `${count}×`
      : count < 10_000
        ? count.toLocaleString('de-DE')
        : `${Math.round(count / 1000)} Tsd.`;
  const icon = L.divIcon(
    sign
      ? {
          html: element('div', {}, imageOf({ sign }), element('b', { className: 'more' }, `+${count - 1}`)),
          className: 'map-sign',
          iconSize: [42, 34],
        }
      : { html: textNode(text), className: 'map-cluster', iconSize: [size, size] },
  );
  L.marker(at(cluster), { icon, keyboard: false }).on('click', onClick).addTo(layer);
}
