#include "scenarios/reading/heading.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "scenarios/reading/text.hpp"

namespace plugsim::scenarios {
namespace {

using namespace sense;
using Words = std::vector<std::string>;

// English, German, French, Dutch, the Nordic languages, Spanish, Italian and Portuguese, without accents.
constexpr auto meanings = std::to_array<std::pair<Senses, std::string_view>>({
    {start,
     "start started starting begin began beginning initial first beginn anfang gestartet debut aanvang gestart "
     "startet startad borjan alku aloitus alkoi inicio inicial comienzo inizio"},
    {start | connected,
     "arrival arrive arrived arr plugin entry checkin ankunft eingesteckt einstecken arrivee entree "
     "aankomst ankomst llegada entrada arrivo chegada"},
    {end,
     "end ended ending stop stopped finish finished final done complete completed last ende beendet stopp fin eind "
     "einde gestopt slut slutt avsluttet afsluttet avslutad stoppet loppu lopetus paattyi termino fine fim"},
    {end | connected,
     "departure depart departed dep disconnect disconnected disconnection unplug unplugged plugout exit "
     "leave checkout abfahrt ausgesteckt abgesteckt getrennt deconnexion debranchement sortie vertrek "
     "avreise avgang afgang frakoblet frakobling urkopplad salida desconexion partenza saida"},
    {from, "from in since created opened von ab van fra fran desde"},
    {to, "to out until till closed bis tot til hasta"},
    {date, "date day datum tag dag dato jour fecha data dia paiva pvm"},
    {time, "time zeit uhrzeit heure temps tijd tid klokkeslett klockslag aika hora tiempo ora tempo"},
    {date | time,
     "timestamp datetime stamp ts epoch unix period interval mtu zeitpunkt zeitstempel horodate "
     "horodatage tijdstip tidspunkt tidpunkt"},
    {duration,
     "duration dur length elapsed dauer duree duur varighet varighed varaktighet kesto duracion durata duracao"},
    {duration | connected, "stay dwell sojourn standzeit verweildauer"},
    {connected,
     "connect connected connection plugged parking parked park occupied occupancy verbunden verbindung "
     "angesteckt connexion branchement stationnement aangesloten connectie tilkoblet tilkobling tilsluttet "
     "ansluten inkopplad conexion"},
    {connected | port, "plug"},
    {charging,
     "charge charging recharge lade laden ladung laad ladd laddning lading ladning opladning lataus carga "
     "recarga ricarica"},
    {stated,
     "requested request req estimated estimate expected planned desired target stated needed required wanted "
     "geplant gewunscht angefordert demandee prevue prevu gevraagd verwacht gepland onsket planlagt solicitada "
     "prevista"},
    {delivered,
     "delivered supplied dispensed transferred actual added geliefert abgegeben delivree fournie geleverd "
     "levert leveret levererad entregada suministrada erogata"},
    {delivered | energy, "charged consumed geladen geladene ladet laddad ladattu consommee consumida"},
    {total, "total totals sum subtotal gesamt summe totale totaal totalt somme suma yhteensa"},
    {energy, "energy volume energie menge strom energi energia"},
    {energy | power, "consumption usage verbrauch consommation verbruik forbruk forbrug forbrukning kulutus consumo"},
    {meter,
     "meter reading register cumulative counter zahler zaehler zahlerstand zaehlerstand compteur meterstand "
     "maler matare contador lectura"},
    {power,
     "power load demand generation production output pv solar leistung erzeugung puissance vermogen belasting "
     "effekt teho potencia demanda potenza"},
    {price,
     "price prices tariff cost costs fee rate lmp revenue preis kosten tarif prix cout prijs tarief pris kostnad "
     "hinta precio coste prezzo preco"},
    {frequency, "frequency freq frequenz frequence frequentie frekvens taajuus frecuencia frequenza"},
    {charger,
     "charger station evse cp chargepoint chargebox wallbox loadpoint pile ladepunkt saule saeule borne pdc "
     "laadpunt laadpaal paal lader ladestander laddare laddpunkt laddbox stasjon laturi cargador estacion "
     "colonnina carregador"},
    {device, "device point box serial space bay asset equipment gerat punkt punto"},
    {port,
     "port connector outlet socket gun anschluss stecker steckdose connecteur prise aansluiting uttak uttag udtag "
     "kontakt conector toma presa"},
    {bus, "bus node knoten noeud nodo"},
    {id, "id no nr num number identifier identity index uid uuid ref code nummer numero identifiant"},
    {name, "name label nom naam navn namn nimi nombre nome"},
    {party,
     "site location garage address city user customer driver card rfid account vehicle car owner operator "
     "standort adresse kunde nutzer benutzer fahrzeug utilisateur locatie gebruiker bruker usuario"},
    {session, "session transaction event record cdr vorgang sitzung transaktion sessie transactie okt sesion"},
    {zone, "zone timezone tz offset zeitzone fuseau tijdzone tidssone tidszon"},
    {local, "local lokal locale lokale"},
    {calendar, "year month week weekday weekdays weekend jahr monat annee mois jaar maand ano mes"},
    {aside,
     "soc capacity battery max maximum minimum peak avg average mean idle type model status state reason mode "
     "ghg co savings saved gasoline modified updated payment paid invoice count distance mileage odometer "
     "remaining discharged exported typ kapazitat"},
    {unit,
     "kwh wh mwh gwh kw mw gw kilo mega watt watts hz mhz pu sec secs second seconds min mins minute minutes hr hrs "
     "hour hours days ms sekunden minuten stunde stunden eur euro usd gbp cent cents per utc gmt hh mm ss"},
});

constexpr std::size_t longest_word = 16;

const std::map<std::string_view, Senses>& vocabulary() {
    static const auto known = [] {
        std::map<std::string_view, Senses> words;
        for (auto [senses, list] : meanings) {
            while (!list.empty()) {
                const std::string_view word = list.substr(0, list.find(' '));
                words[word] |= senses;
                list.remove_prefix(std::min(list.size(), word.size() + 1));
            }
        }
        return words;
    }();
    return known;
}

// The fewest known words that make up all of `compound`, or none. An "s" may link two of them.
Words spell_out(std::string_view compound) {
    std::vector<Words> from_here(compound.size() + 1);
    for (std::size_t at = compound.size(); at-- > 0;) {
        for (std::size_t size = std::min(longest_word, compound.size() - at); size >= 2; --size) {
            std::size_t next = at + size;
            if (next < compound.size() && from_here[next].empty() && compound[next] == 's') {
                ++next;
            }
            const bool fits = next == compound.size() || !from_here[next].empty();
            const bool shorter = from_here[at].empty() || from_here[next].size() + 1 < from_here[at].size();
            if (fits && shorter && vocabulary().contains(compound.substr(at, size))) {
                from_here[at] = from_here[next];
                from_here[at].emplace(from_here[at].begin(), compound.substr(at, size));
            }
        }
    }
    return from_here[0];
}

void add_parts(std::string_view compound, Words& words) {
    if (compound.empty()) {
        return;
    }
    if (const Words parts = spell_out(compound); !parts.empty()) {
        words.insert(words.end(), parts.begin(), parts.end());
        return;
    }
    // Short words turn up by chance inside unknown ones: "end" in "vendor".
    constexpr std::size_t shortest_inside = 5;
    for (std::size_t size = std::min(longest_word, compound.size()); size >= shortest_inside; --size) {
        for (std::size_t at = 0; at + size <= compound.size(); ++at) {
            if (vocabulary().contains(compound.substr(at, size))) {
                add_parts(compound.substr(0, at), words);
                words.emplace_back(compound.substr(at, size));
                add_parts(compound.substr(at + size), words);
                return;
            }
        }
    }
    words.emplace_back(compound);
}

// Sets apart signs, and the units whose capitals would pass for the start of a word.
std::string space_out(std::string_view text) {
    static constexpr auto signs =
        std::to_array<std::pair<std::string_view, std::string_view>>({{"kwh", "kwh"},
                                                                      {"mwh", "mwh"},
                                                                      {"gwh", "gwh"},
                                                                      {"mhz", "mhz"},
                                                                      {"kvar", "kvar"},
                                                                      {"p.u", "pu"},
                                                                      {"/", "per"},
                                                                      {"%", "percent"},
                                                                      {"€", "eur"},
                                                                      {"$", "usd"},
                                                                      {"£", "gbp"},
                                                                      {"¥", "jpy"},
                                                                      {"¢", "cent"},
                                                                      {"°", "deg"},
                                                                      {"℃", "deg c"},
                                                                      {"℉", "deg f"},
                                                                      {"Δ", "delta"},
                                                                      {"state of charge", "soc"},
                                                                      {"state_of_charge", "soc"}});
    const std::string folded = lower(text);
    std::string spaced;
    for (std::size_t at = 0; at < text.size();) {
        const auto* const sign = std::ranges::find_if(
            signs, [&](const auto& entry) { return std::string_view{folded}.substr(at).starts_with(entry.first); });
        if (sign != signs.end()) {
            spaced.append(" ").append(sign->second).append(" ");
            at += sign->first.size();
        } else if (text.substr(at).starts_with("kW") && !text.substr(at).starts_with("kWp")) {
            spaced += " kw ";
            at += 2;
        } else if (text.substr(at).starts_with("SoC")) {
            spaced += " soc ";
            at += 3;
        } else {
            spaced += text[at++];
        }
    }
    return spaced;
}

bool opens_word(std::string_view text, std::size_t at) {
    const char before = text[at - 1];
    const bool lower_follows = at + 1 < text.size() && is_lower(text[at + 1]);
    return is_digit(before) != is_digit(text[at]) ||
           (is_upper(text[at]) && (is_lower(before) ? before != 'k' || at > 1 : lower_follows));
}

}  // namespace

Heading::Heading(std::string_view title) {
    constexpr std::size_t longest_name = 200;
    const std::string text = space_out(plain_letters(title.substr(0, longest_name)));
    const auto in_word = [](char letter) { return is_letter(letter) || is_digit(letter) || !is_ascii(letter); };
    for (std::size_t at = 0, next = 1; at < text.size(); at = next++) {
        if (in_word(text[at])) {
            while (next < text.size() && in_word(text[next]) && !opens_word(text, next)) {
                ++next;
            }
            add_parts(lower(text.substr(at, next - at)), words);
        }
    }
    for (const std::string& word : words) {
        const auto known = vocabulary().find(word);
        senses |= known == vocabulary().end() ? 0 : known->second;
    }
}

bool Heading::says(std::string_view list) const {
    return std::ranges::any_of(words, [&](const std::string& word) { return is_among(word, list); });
}

}  // namespace plugsim::scenarios
