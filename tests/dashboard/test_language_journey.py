from tests.reading.test_languages import FINNISH


def test_map_a_finnish_log_on_one_screen_and_save_it_as_a_pack(visit, write, services):
    user = visit("logs")
    user.upload(write("huolto.csv", FINNISH))
    user.sees("no column was recognised as the unit")
    columns = {"Vessel": "Alus", "Unit": "Laite", "Event": "Työlaji", "Title": "Työ", "Date": "Valmis"}
    for field, header in columns.items():
        user.choose(f"{field} column", header)
    user.choose("'Vika' means", "failure")
    user.choose("'Huolto' means", "service")
    user.choose("'Pääkone' is", "main engine")
    user.choose("'peruskorjaus' is", "overhaul")
    user.sees("Save the language pack first")
    user.fill("Language", "Finnish")
    user.click("Save as a language pack")
    user.sees("Saved as finnish-pack.toml")
    user.click("Import")
    user.sees("added 4 records")

    engine = services.equipment().fleet.find("Tiira", "Pääkone")
    assert [event.event for event in engine.events] == ["failure", "overhaul"]
    assert services.folder.naming.is_engine(engine.name)
    assert services.folder.vocabulary.field_of("Valmis").field == "date"
