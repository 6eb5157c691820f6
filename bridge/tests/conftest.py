import os
from pathlib import Path

# Before pylsl loads. The bridges that the tests start inherit it.
os.environ["LSLAPICFG"] = str(Path(__file__).with_name("lsl_api.cfg"))
