"""What Streamlit runs. It is alone in this folder because Streamlit puts the folder on sys.path."""

from dss.dashboard.frame import main

main()
