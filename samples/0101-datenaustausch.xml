<?xml version="1.0" encoding="UTF-8"?>
<!-- Fictional sample data. A Kreis tells its Land of a unit, a vehicle of that unit, a hospital and a waterworks. -->
<xkat:datenaustausch.0101 xmlns:xkat="http://bbk.bund.de/xkatastrophenhilfe/1.0" xmlns:gml="http://www.opengis.net/gml/3.2">
  <xkat:nachrichtenID>7bc6107f-8693-4306-8c93-9dd82eaca35c</xkat:nachrichtenID>
  <xkat:erstellungsZeitpunkt>2026-12-01T09:00:00+01:00</xkat:erstellungsZeitpunkt>
  <xkat:sender>Demo-Kreis Havelland</xkat:sender>
  <xkat:empfaenger>Demo-Land Brandenburg</xkat:empfaenger>
  <xkat:ressource1>
    <xkat:stammdaten>
      <xkat:bezeichnung>Brandschutzeinheit Rathenow</xkat:bezeichnung>
      <xkat:abkuerzung>BSE</xkat:abkuerzung>
      <xkat:primaerschluessel>72fadac7-4b5e-59e7-9229-af70f2bba14b</xkat:primaerschluessel>
      <xkat:aktualisierungsstand>2026-11-24T10:30:00+01:00</xkat:aktualisierungsstand>
      <xkat:datenquelle>Fiktive Beispieldaten</xkat:datenquelle>
      <xkat:standort>
        <xkat:strasse>Am Musterhof</xkat:strasse>
        <xkat:hausnummer>27</xkat:hausnummer>
        <xkat:ort>Rathenow</xkat:ort>
        <xkat:postleitzahl>14712</xkat:postleitzahl>
        <xkat:landkreis>Havelland</xkat:landkreis>
        <xkat:land><code>DE-BB</code></xkat:land>
        <xkat:geometrie>
          <gml:Point gml:id="g1" srsName="urn:ogc:def:crs:EPSG::4326">
            <gml:pos>52.61681 12.34781</gml:pos>
          </gml:Point>
        </xkat:geometrie>
      </xkat:standort>
      <xkat:inhaber>
        <xkat:bezeichnung>Muster-Träger Rathenow</xkat:bezeichnung>
        <xkat:erreichbarkeit>
          <xkat:telefon>
            <xkat:art><code>FN</code></xkat:art>
            <xkat:nummer>030 23125 556</xkat:nummer>
          </xkat:telefon>
        </xkat:erreichbarkeit>
      </xkat:inhaber>
      <xkat:anforderungsstelle>
        <xkat:bezeichnung>Demo-Leitstelle Havelland</xkat:bezeichnung>
        <xkat:erreichbarkeit>
          <xkat:telefon>
            <xkat:art><code>FN</code></xkat:art>
            <xkat:nummer>030 23125 140</xkat:nummer>
          </xkat:telefon>
          <xkat:eMail>leitstelle@example.org</xkat:eMail>
        </xkat:erreichbarkeit>
      </xkat:anforderungsstelle>
      <xkat:dateneinpflegendeStelle>
        <xkat:bezeichnung>Demo-Kreis Havelland</xkat:bezeichnung>
      </xkat:dateneinpflegendeStelle>
      <xkat:faehigkeit>
        <xkat:istAutarkEinsetzbar>true</xkat:istAutarkEinsetzbar>
        <xkat:istDauerhaftVerfuegbar>true</xkat:istDauerhaftVerfuegbar>
        <xkat:vorlaufzeit>2</xkat:vorlaufzeit>
        <xkat:einsatzdauer>36</xkat:einsatzdauer>
        <xkat:bezeichnungskatalog><code>Brand.BB.01</code></xkat:bezeichnungskatalog>
        <xkat:bezeichnungskatalog><code>Brand.BB.04</code></xkat:bezeichnungskatalog>
        <xkat:bezeichnungskatalog><code>techn.RE.05</code></xkat:bezeichnungskatalog>
      </xkat:faehigkeit>
    </xkat:stammdaten>
    <xkat:mobileKomponente>
      <xkat:einsatzregion><code>D</code></xkat:einsatzregion>
      <xkat:einheit>
        <xkat:staerke>45</xkat:staerke>
      </xkat:einheit>
    </xkat:mobileKomponente>
  </xkat:ressource1>
  <xkat:ressource1>
    <xkat:stammdaten>
      <xkat:bezeichnung>Tanklöschfahrzeug Rathenow</xkat:bezeichnung>
      <xkat:abkuerzung>TLF</xkat:abkuerzung>
      <xkat:primaerschluessel>f5cf9679-5ee1-5572-bf26-0b0d27e30119</xkat:primaerschluessel>
      <xkat:gehoertzu>72fadac7-4b5e-59e7-9229-af70f2bba14b</xkat:gehoertzu>
      <xkat:aktualisierungsstand>2026-11-24T10:30:00+01:00</xkat:aktualisierungsstand>
      <xkat:datenquelle>Fiktive Beispieldaten</xkat:datenquelle>
      <xkat:standort>
        <xkat:strasse>Probeweg</xkat:strasse>
        <xkat:hausnummer>57</xkat:hausnummer>
        <xkat:ort>Rathenow</xkat:ort>
        <xkat:postleitzahl>14712</xkat:postleitzahl>
        <xkat:landkreis>Havelland</xkat:landkreis>
        <xkat:land><code>DE-BB</code></xkat:land>
        <xkat:geometrie>
          <gml:Point gml:id="g2" srsName="urn:ogc:def:crs:EPSG::4326">
            <gml:pos>52.61441 12.34191</gml:pos>
          </gml:Point>
        </xkat:geometrie>
      </xkat:standort>
      <xkat:inhaber>
        <xkat:bezeichnung>Muster-Träger Rathenow</xkat:bezeichnung>
        <xkat:erreichbarkeit>
          <xkat:telefon>
            <xkat:art><code>FN</code></xkat:art>
            <xkat:nummer>030 23125 965</xkat:nummer>
          </xkat:telefon>
        </xkat:erreichbarkeit>
      </xkat:inhaber>
      <xkat:anforderungsstelle>
        <xkat:bezeichnung>Demo-Leitstelle Havelland</xkat:bezeichnung>
        <xkat:erreichbarkeit>
          <xkat:telefon>
            <xkat:art><code>FN</code></xkat:art>
            <xkat:nummer>030 23125 140</xkat:nummer>
          </xkat:telefon>
          <xkat:eMail>leitstelle@example.org</xkat:eMail>
        </xkat:erreichbarkeit>
      </xkat:anforderungsstelle>
      <xkat:dateneinpflegendeStelle>
        <xkat:bezeichnung>Demo-Kreis Havelland</xkat:bezeichnung>
      </xkat:dateneinpflegendeStelle>
      <xkat:faehigkeit>
        <xkat:istAutarkEinsetzbar>true</xkat:istAutarkEinsetzbar>
        <xkat:istDauerhaftVerfuegbar>true</xkat:istDauerhaftVerfuegbar>
        <xkat:vorlaufzeit>4</xkat:vorlaufzeit>
        <xkat:einsatzdauer>72</xkat:einsatzdauer>
        <xkat:bezeichnungskatalog><code>Brand.BB.01</code></xkat:bezeichnungskatalog>
        <xkat:bezeichnungskatalog><code>Brand.BB.04</code></xkat:bezeichnungskatalog>
        <xkat:bezeichnungskatalog><code>Brand.LV.03</code></xkat:bezeichnungskatalog>
      </xkat:faehigkeit>
    </xkat:stammdaten>
    <xkat:mobileKomponente>
      <xkat:einsatzregion><code>D</code></xkat:einsatzregion>
      <xkat:fahrzeugUndGeraet>
        <xkat:gewicht>18</xkat:gewicht>
        <xkat:eigentuemer><code>LK</code></xkat:eigentuemer>
        <xkat:fahrzeug>
          <xkat:landfahrzeug>
            <xkat:istGelaendegaengig>true</xkat:istGelaendegaengig>
            <xkat:wattiefe>80</xkat:wattiefe>
          </xkat:landfahrzeug>
          <xkat:loeschfahrzeug>
            <xkat:volumenLoeschwassertank>5000</xkat:volumenLoeschwassertank>
            <xkat:pumpenleistung>2000</xkat:pumpenleistung>
          </xkat:loeschfahrzeug>
        </xkat:fahrzeug>
      </xkat:fahrzeugUndGeraet>
    </xkat:mobileKomponente>
  </xkat:ressource1>
  <xkat:ressource1>
    <xkat:stammdaten>
      <xkat:bezeichnung>Musterklinik Rathenow</xkat:bezeichnung>
      <xkat:primaerschluessel>2be21abd-e685-584c-b305-a69a9bfb7418</xkat:primaerschluessel>
      <xkat:aktualisierungsstand>2026-11-24T10:30:00+01:00</xkat:aktualisierungsstand>
      <xkat:datenquelle>Fiktive Beispieldaten</xkat:datenquelle>
      <xkat:standort>
        <xkat:strasse>Musterstraße</xkat:strasse>
        <xkat:hausnummer>11</xkat:hausnummer>
        <xkat:ort>Rathenow</xkat:ort>
        <xkat:postleitzahl>14712</xkat:postleitzahl>
        <xkat:landkreis>Havelland</xkat:landkreis>
        <xkat:land><code>DE-BB</code></xkat:land>
        <xkat:geometrie>
          <gml:Point gml:id="g3" srsName="urn:ogc:def:crs:EPSG::4326">
            <gml:pos>52.61547 12.33115</gml:pos>
          </gml:Point>
        </xkat:geometrie>
      </xkat:standort>
      <xkat:inhaber>
        <xkat:bezeichnung>Muster-Träger Rathenow</xkat:bezeichnung>
        <xkat:erreichbarkeit>
          <xkat:telefon>
            <xkat:art><code>FN</code></xkat:art>
            <xkat:nummer>030 23125 334</xkat:nummer>
          </xkat:telefon>
        </xkat:erreichbarkeit>
      </xkat:inhaber>
      <xkat:anforderungsstelle>
        <xkat:bezeichnung>Demo-Leitstelle Havelland</xkat:bezeichnung>
        <xkat:erreichbarkeit>
          <xkat:telefon>
            <xkat:art><code>FN</code></xkat:art>
            <xkat:nummer>030 23125 140</xkat:nummer>
          </xkat:telefon>
          <xkat:eMail>leitstelle@example.org</xkat:eMail>
        </xkat:erreichbarkeit>
      </xkat:anforderungsstelle>
      <xkat:dateneinpflegendeStelle>
        <xkat:bezeichnung>Demo-Kreis Havelland</xkat:bezeichnung>
      </xkat:dateneinpflegendeStelle>
      <xkat:faehigkeit>
        <xkat:istAutarkEinsetzbar>true</xkat:istAutarkEinsetzbar>
        <xkat:istDauerhaftVerfuegbar>false</xkat:istDauerhaftVerfuegbar>
        <xkat:vorlaufzeit>2</xkat:vorlaufzeit>
        <xkat:einsatzdauer>24</xkat:einsatzdauer>
        <xkat:bezeichnungskatalog><code>med.BE.01</code></xkat:bezeichnungskatalog>
        <xkat:bezeichnungskatalog><code>med.BE.02</code></xkat:bezeichnungskatalog>
        <xkat:bezeichnungskatalog><code>med.BE.03</code></xkat:bezeichnungskatalog>
      </xkat:faehigkeit>
    </xkat:stammdaten>
    <xkat:versorgungseinrichtung>
      <xkat:krankenhaus>
        <xkat:gesamtAnzahlBetten>220</xkat:gesamtAnzahlBetten>
        <xkat:anzahlIntensivbetten>14</xkat:anzahlIntensivbetten>
        <xkat:anzahlOperationssaele>5</xkat:anzahlOperationssaele>
        <xkat:anzahlBettenSonderisolierstation>0</xkat:anzahlBettenSonderisolierstation>
        <xkat:dekontaminationsmoeglichkeit>true</xkat:dekontaminationsmoeglichkeit>
      </xkat:krankenhaus>
    </xkat:versorgungseinrichtung>
  </xkat:ressource1>
  <xkat:ressource2>
    <xkat:stammdaten>
      <xkat:bezeichnung>Muster-Wasserwerk Nauen</xkat:bezeichnung>
      <xkat:primaerschluessel>98a7f3fe-54a6-515f-877c-4e89ba389b4f</xkat:primaerschluessel>
      <xkat:aktualisierungsstand>2026-11-24T10:30:00+01:00</xkat:aktualisierungsstand>
      <xkat:datenquelle>Fiktive Beispieldaten</xkat:datenquelle>
      <xkat:standort>
        <xkat:strasse>Am Musterhof</xkat:strasse>
        <xkat:hausnummer>36</xkat:hausnummer>
        <xkat:ort>Nauen</xkat:ort>
        <xkat:postleitzahl>14641</xkat:postleitzahl>
        <xkat:landkreis>Havelland</xkat:landkreis>
        <xkat:land><code>DE-BB</code></xkat:land>
        <xkat:geometrie>
          <gml:Point gml:id="g4" srsName="urn:ogc:def:crs:EPSG::4326">
            <gml:pos>52.61218 12.87998</gml:pos>
          </gml:Point>
        </xkat:geometrie>
      </xkat:standort>
      <xkat:betreiber>
        <xkat:bezeichnung>Muster-Träger Nauen</xkat:bezeichnung>
        <xkat:erreichbarkeit>
          <xkat:telefon>
            <xkat:art><code>MOB</code></xkat:art>
            <xkat:nummer>030 23125 674</xkat:nummer>
          </xkat:telefon>
        </xkat:erreichbarkeit>
      </xkat:betreiber>
      <xkat:anforderungsstelle>
        <xkat:bezeichnung>Demo-Leitstelle Havelland</xkat:bezeichnung>
        <xkat:erreichbarkeit>
          <xkat:telefon>
            <xkat:art><code>FN</code></xkat:art>
            <xkat:nummer>030 23125 140</xkat:nummer>
          </xkat:telefon>
          <xkat:eMail>leitstelle@example.org</xkat:eMail>
        </xkat:erreichbarkeit>
      </xkat:anforderungsstelle>
      <xkat:dateneinpflegendeStelle>
        <xkat:bezeichnung>Demo-Kreis Havelland</xkat:bezeichnung>
      </xkat:dateneinpflegendeStelle>
    </xkat:stammdaten>
    <xkat:kritis>
      <xkat:sektor><code>Wasser</code></xkat:sektor>
      <xkat:anzahlversorgtereinwohner>29000</xkat:anzahlversorgtereinwohner>
      <xkat:kritischeausfallzeiten>
        <xkat:wert>12</xkat:wert>
        <xkat:ausfallzeit>Stunden</xkat:ausfallzeit>
      </xkat:kritischeausfallzeiten>
    </xkat:kritis>
    <xkat:gefaehrdetesObjekt/>
    <xkat:risikobehafteteAnlage/>
  </xkat:ressource2>
</xkat:datenaustausch.0101>
