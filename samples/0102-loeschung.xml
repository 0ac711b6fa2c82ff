<?xml version="1.0" encoding="UTF-8"?>
<!-- Fictional sample data. The Kreis asks to delete the vehicle and the waterworks, naming each by its mandatory fields. -->
<xkat:datenaustausch.loeschung.0102 xmlns:xkat="http://bbk.bund.de/xkatastrophenhilfe/1.0" xmlns:gml="http://www.opengis.net/gml/3.2">
  <xkat:nachrichtenID>e9eda441-303b-43cf-ac59-fa73ad2ce472</xkat:nachrichtenID>
  <xkat:erstellungsZeitpunkt>2026-12-08T14:00:00+01:00</xkat:erstellungsZeitpunkt>
  <xkat:sender>Demo-Kreis Havelland</xkat:sender>
  <xkat:empfaenger>Demo-Land Brandenburg</xkat:empfaenger>
  <xkat:ressource1>
    <xkat:stammdaten>
      <xkat:bezeichnung>Tanklöschfahrzeug Rathenow</xkat:bezeichnung>
      <xkat:primaerschluessel>f5cf9679-5ee1-5572-bf26-0b0d27e30119</xkat:primaerschluessel>
      <xkat:aktualisierungsstand>2026-11-24T10:30:00+01:00</xkat:aktualisierungsstand>
      <xkat:standort>
        <xkat:ort>Rathenow</xkat:ort>
        <xkat:postleitzahl>14712</xkat:postleitzahl>
        <xkat:land><code>DE-BB</code></xkat:land>
      </xkat:standort>
      <xkat:anforderungsstelle>
        <xkat:bezeichnung>Demo-Leitstelle Havelland</xkat:bezeichnung>
        <xkat:erreichbarkeit>
          <xkat:telefon>
            <xkat:art><code>FN</code></xkat:art>
            <xkat:nummer>030 23125 140</xkat:nummer>
          </xkat:telefon>
        </xkat:erreichbarkeit>
      </xkat:anforderungsstelle>
      <xkat:dateneinpflegendeStelle>
        <xkat:bezeichnung>Demo-Kreis Havelland</xkat:bezeichnung>
      </xkat:dateneinpflegendeStelle>
      <xkat:faehigkeit>
        <xkat:istAutarkEinsetzbar>true</xkat:istAutarkEinsetzbar>
        <xkat:istDauerhaftVerfuegbar>true</xkat:istDauerhaftVerfuegbar>
        <xkat:bezeichnungskatalog><code>Brand.BB.01</code></xkat:bezeichnungskatalog>
      </xkat:faehigkeit>
    </xkat:stammdaten>
    <xkat:mobileKomponente>
      <xkat:fahrzeugUndGeraet>
        <xkat:fahrzeug/>
      </xkat:fahrzeugUndGeraet>
    </xkat:mobileKomponente>
  </xkat:ressource1>
  <xkat:ressource2>
    <xkat:stammdaten>
      <xkat:bezeichnung>Muster-Wasserwerk Nauen</xkat:bezeichnung>
      <xkat:primaerschluessel>98a7f3fe-54a6-515f-877c-4e89ba389b4f</xkat:primaerschluessel>
      <xkat:aktualisierungsstand>2026-11-24T10:30:00+01:00</xkat:aktualisierungsstand>
      <xkat:standort>
        <xkat:ort>Nauen</xkat:ort>
        <xkat:postleitzahl>14641</xkat:postleitzahl>
        <xkat:land><code>DE-BB</code></xkat:land>
      </xkat:standort>
      <xkat:anforderungsstelle>
        <xkat:bezeichnung>Demo-Leitstelle Havelland</xkat:bezeichnung>
        <xkat:erreichbarkeit>
          <xkat:telefon>
            <xkat:art><code>FN</code></xkat:art>
            <xkat:nummer>030 23125 140</xkat:nummer>
          </xkat:telefon>
        </xkat:erreichbarkeit>
      </xkat:anforderungsstelle>
      <xkat:dateneinpflegendeStelle>
        <xkat:bezeichnung>Demo-Kreis Havelland</xkat:bezeichnung>
      </xkat:dateneinpflegendeStelle>
    </xkat:stammdaten>
    <xkat:kritis/>
    <xkat:gefaehrdetesObjekt/>
    <xkat:risikobehafteteAnlage/>
  </xkat:ressource2>
</xkat:datenaustausch.loeschung.0102>
