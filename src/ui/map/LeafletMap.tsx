import { useQuery } from '@tanstack/react-query';
import L from 'leaflet';
import { useEffect, useEffectEvent, useRef, useState } from 'react';
import type { Position } from '../../geo/position.js';
import { call } from '../api.js';
import { addBaseMap, textNode, type BaseMap } from './base-map.js';

export interface Marker {
  /** Its number in the list beside the map. */
  number: number;
  name: string;
  positions: Position[];
  approximate: boolean;
  hazardKm?: number;
}

export interface MapProps {
  markers: Marker[];
  center?: Position | null;
  radiusKm?: number | null;
  polygon?: Position[];
  /** Leave the view where the person has put it. */
  still?: boolean;
  onPick?: (position: Position) => void;
}

const GERMANY = L.latLngBounds([47.2, 5.8], [55.1, 15.1]);
const AREA = { color: '#2044aa', weight: 2, fillOpacity: 0.05, interactive: false };
const HAZARD = { color: '#b3261e', weight: 1, fillOpacity: 0.15, interactive: false };

const at = ({ lat, lon }: Position): L.LatLng => L.latLng(lat, lon);

function draw(layer: L.FeatureGroup, { markers, center, radiusKm, polygon = [] }: MapProps): void {
  if (center && radiusKm) L.circle(at(center), { ...AREA, radius: radiusKm * 1000 }).addTo(layer);
  if (polygon.length > 0) L.polygon(polygon.map(at), AREA).addTo(layer);
  for (const point of [...polygon, ...(center ? [center] : [])])
    L.circleMarker(at(point), { ...AREA, radius: 5, fillOpacity: 1 }).addTo(layer);
  for (const { number, name, positions, approximate, hazardKm } of markers) {
    for (const position of positions) {
      if (hazardKm) L.circle(at(position), { ...HAZARD, radius: hazardKm * 1000 }).addTo(layer);
      const icon = L.divIcon({
        html: textNode(String(number)),
        className: approximate ? 'map-marker approximate' : 'map-marker',
        iconSize: [26, 26],
      });
      L.marker(at(position), { icon, keyboard: false, zIndexOffset: -number, riseOnHover: true })
        .bindTooltip(textNode(name))
        .addTo(layer);
    }
  }
}

export default function LeafletMap(props: MapProps) {
  const element = useRef<HTMLDivElement>(null);
  const [map, setMap] = useState<L.Map>();
  const base = useQuery({
    queryKey: ['/base-map'],
    queryFn: () => call<BaseMap>('GET', '/base-map'),
    staleTime: 'static',
  }).data;
  const pick = useEffectEvent(({ latlng }: L.LeafletMouseEvent) =>
    props.onPick?.({ lat: latlng.lat, lon: latlng.wrap().lng }),
  );

  useEffect(() => {
    const made = L.map(element.current as HTMLElement, {
      zoomControl: false,
      minZoom: 4,
      maxZoom: 14,
      zoomSnap: 0.5,
      zoomAnimation: false,
    }).fitBounds(GERMANY);
    made.attributionControl
      .setPrefix(false)
      .addAttribution('Orte: GeoNames (CC BY 4.0) · Grenzen: Natural Earth');
    made
      .addControl(L.control.zoom({ zoomInTitle: 'Vergrößern', zoomOutTitle: 'Verkleinern' }))
      .addControl(L.control.scale({ imperial: false }));
    made.on('click', (event) => pick(event));
    setMap(made);
    // A resize fires its last event after a delay, by when the map may be gone.
    return () => void made.remove().off();
  }, []);

  useEffect(() => {
    if (map && base) addBaseMap(map, base);
  }, [map, base]);

  // Draws anew only when what is shown has changed, so that a page that refreshes itself does not move the map.
  const shown = JSON.stringify({ ...props, onPick: undefined });
  useEffect(() => {
    if (!map) return undefined;
    const [layer, content] = [L.featureGroup().addTo(map), JSON.parse(shown) as MapProps];
    draw(layer, content);
    if (!content.still)
      map.fitBounds(layer.getLayers().length > 0 ? layer.getBounds() : GERMANY, {
        padding: [24, 24],
        maxZoom: 11,
        animate: false,
      });
    return () => void layer.remove();
  }, [map, shown]);

  return (
    <div className={props.onPick ? 'map pickable' : 'map'} ref={element} role="group" aria-label="Karte" />
  );
}
