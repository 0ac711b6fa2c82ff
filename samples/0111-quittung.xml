<?xml version="1.0" encoding="UTF-8"?>
<!-- Fictional sample data. The Land has received and stored the sample 0101. -->
<xkat:datenaustausch.quittierung.ok.0111 xmlns:xkat="http://bbk.bund.de/xkatastrophenhilfe/1.0">
  <xkat:nachrichtenID>055ba37a-cbad-4d2e-b3d6-68dd0c547893</xkat:nachrichtenID>
  <xkat:erstellungsZeitpunkt>2026-12-01T09:00:01+01:00</xkat:erstellungsZeitpunkt>
  <xkat:sender>Demo-Land Brandenburg</xkat:sender>
  <xkat:empfaenger>Demo-Kreis Havelland</xkat:empfaenger>
  <xkat:quittierteNachricht>7bc6107f-8693-4306-8c93-9dd82eaca35c</xkat:quittierteNachricht>
</xkat:datenaustausch.quittierung.ok.0111>
